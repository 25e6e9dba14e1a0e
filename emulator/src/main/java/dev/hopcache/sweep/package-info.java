/** The results of many logs, and the ranking of policies across them. */
@NullMarked
package dev.hopcache.sweep;

import org.jspecify.annotations.NullMarked;
