/** Reading and writing recordings, streamed. Internal. */
@NullMarked
package io.locsme.capture;

import org.jspecify.annotations.NullMarked;
