/** The Flink job: wiring, ordering, the keyed function, state serializers and metrics. Internal. */
@NullMarked
package io.locsme.job;

import org.jspecify.annotations.NullMarked;
