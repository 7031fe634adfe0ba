package io.locsme.job;

import io.locsme.beamform.ArrayModel;

/** A model, and what it was made from. */
record Setup(ModelCache.Key key, ArrayModel model) {
  static Setup of(ModelCache.Key key) {
    return new Setup(key, ModelCache.model(key));
  }

  /** Whether the two differ in no more than a heading that moves no sector. */
  boolean isSameAs(Setup other) {
    return key.equals(other.key)
        || (!model.spec().placement().followsHeading()
            && key.headed(null).equals(other.key.headed(null)));
  }
}
