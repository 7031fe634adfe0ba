/** Writes plain records as Protobuf messages, and reads them back. Internal. */
@NullMarked
package io.locsme.store;

import org.jspecify.annotations.NullMarked;
