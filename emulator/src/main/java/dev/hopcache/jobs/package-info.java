/** Work that splits into independent tasks, which run alike on this machine and on a cluster. */
@NullMarked
package dev.hopcache.jobs;

import org.jspecify.annotations.NullMarked;
