/** Runs jobs on Apache Spark, which does all scheduling, retrying and transport. */
@NullMarked
package dev.hopcache.cluster;

import org.jspecify.annotations.NullMarked;
