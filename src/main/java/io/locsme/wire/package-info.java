/** The topics' messages. Internal: the contract is locsme.proto and docs/messages.md. */
@NullMarked
package io.locsme.wire;

import org.jspecify.annotations.NullMarked;
