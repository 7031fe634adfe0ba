package io.locsme.job;

import io.locsme.beamform.ArrayModel;

/** A model, and what it was made from. */
record Setup(ModelCache.Key key, ArrayModel model) {
  static Setup of(ModelCache.Key key) {
    return new Setup(key, ModelCache.model(key));
  }
}
