package io.locsme.report;

import io.locsme.array.Direction;
import java.util.List;

/**
 * A source that a survey of a recording has found.
 *
 * @param levelDb relative to the strongest
 * @param fit from 0 to 1: how like a wave from that direction the data are
 * @param chance the fit that the best direction gets with such data by chance
 * @param moments when a source of sound was clearest, in order, as snapshots from the survey's
 *     first
 */
public record SurveyedSource(
    Direction direction, double levelDb, double fit, double chance, List<Long> moments) {
  /** These sources, with their levels taken relative to the strongest. */
  static List<SurveyedSource> relative(List<SurveyedSource> found) {
    double top = found.stream().mapToDouble(SurveyedSource::levelDb).max().orElse(0);
    return found.stream()
        .map(
            one ->
                new SurveyedSource(
                    one.direction, one.levelDb - top, one.fit, one.chance, one.moments))
        .toList();
  }
}
