package io.locsme.report;

import io.locsme.simulate.Evaluation;
import java.awt.BasicStroke;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** SINR curves as an image and as CSV. */
public record Figure(String title, String axis, Evaluation.Curves curves) {
  /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
  private static final int[] COLOURS = {
    0x000000, 0xD55E00, 0x0072B2, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x777777, 0x999933
  };

  public void writeCsv(Path file) throws IOException {
    StringBuilder text =
        new StringBuilder(axis + "," + String.join(",", curves.sinrDb().keySet()) + "\n");
    for (int i = 0; i < curves.x().length; i++) {
      text.append(Math.round(curves.x()[i]));
      for (double[] curve : curves.sinrDb().values()) {
        text.append(String.format(Locale.ROOT, ",%.2f", curve[i]));
      }
      text.append('\n');
    }
    Files.writeString(file, text);
  }

  public void writePng(Path file) throws IOException {
    XYChart chart =
        new XYChartBuilder()
            .width(900)
            .height(540)
            .title(title)
            .xAxisTitle(axis)
            .yAxisTitle("Output SINR (dB)")
            .build();
    chart
        .getStyler()
        .setChartBackgroundColor(Color.WHITE)
        .setLegendBorderColor(Color.WHITE)
        .setLegendSeriesLineLength(40);
    int next = 0;
    for (Map.Entry<String, double[]> curve : curves.sinrDb().entrySet()) {
      XYSeries series = chart.addSeries(curve.getKey(), curves.x(), curve.getValue());
      float[] dashes =
          next == 0 ? new float[] {2, 4} : next == 2 || next > 4 ? new float[] {9, 6} : null;
      series.setMarker(SeriesMarkers.NONE);
      series.setLineStyle(
          new BasicStroke(
              next == 1 ? 3.5f : 2, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, dashes, 0));
      series.setLineColor(new Color(COLOURS[next++ % COLOURS.length]));
    }
    BitmapEncoder.saveBitmap(chart, file.toString(), BitmapEncoder.BitmapFormat.PNG);
  }
}
