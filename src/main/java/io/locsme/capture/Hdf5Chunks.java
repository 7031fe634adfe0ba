package io.locsme.capture;

import io.jhdf.ObjectHeader;
import io.jhdf.btree.BTreeV1;
import io.jhdf.dataset.DatasetReader;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.dataset.chunked.DatasetInfo;
import io.jhdf.dataset.chunked.indexing.BTreeIndex;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.dataset.chunked.indexing.SingleChunkIndex;
import io.jhdf.exceptions.HdfException;
import io.jhdf.filter.FilterManager;
import io.jhdf.filter.FilterPipeline;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.storage.HdfBackingStorage;
import io.locsme.array.BadInputException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The chunks of an HDF5 data set, one at a time. jHDF's own lookup numbers them by the data set's
 * present size, where HDF5 goes by its largest, and so scrambles one that can grow.
 */
final class Hdf5Chunks {
  private static final long UNDEFINED = -1;

  private final ChunkedDatasetBase dataset;
  private final HdfBackingStorage file;
  private final int[] shape;
  private final int bytes;
  private final List<FilterPipeline> filters;

  /** From the place of a chunk's first element to the chunk, or null. */
  private final Function<long[], @Nullable Chunk> index;

  Hdf5Chunks(ChunkedDatasetBase dataset) {
    this.dataset = dataset;
    file = dataset.getHdfFile().getHdfBackingStorage();
    shape = dataset.getChunkDimensions();
    double elements = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
    StoredArray.checkFits(elements * (2 * dataset.getDataType().getSize() + 2 * Float.BYTES));
    bytes = Math.toIntExact(((long) elements) * dataset.getDataType().getSize());
    ObjectHeader header = dataset.getHeader();
    filters =
        header.hasMessageOfType(FilterPipelineMessage.class)
            ? header.getMessageOfType(FilterPipelineMessage.class).getFilters().stream()
                .map(filter -> FilterManager.getPipeline(List.of(filter)))
                .toList()
            : List.of();
    index =
        header.hasMessageOfType(ChunkedDataLayoutMessageV4.class)
            ? indexOf(header.getMessageOfType(ChunkedDataLayoutMessageV4.class))
            : oldIndexAt(header.getMessageOfType(ChunkedDataLayoutMessage.class).getBTreeAddress());
  }

  int[] shape() {
    return shape.clone();
  }

  private Function<long[], @Nullable Chunk> oldIndexAt(long address) {
    return byPlace(
        address == UNDEFINED
            ? List.of()
            : BTreeV1.createDataBTree(file, address, shape.length).getChunks());
  }

  private Function<long[], @Nullable Chunk> indexOf(ChunkedDataLayoutMessageV4 layout) {
    long address = layout.getAddress();
    int kind = layout.getIndexingType();
    DatasetInfo info = new DatasetInfo(bytes, dataset.getDimensionsAsLong(), shape);
    if (address == UNDEFINED) {
      return byPlace(List.of());
    }
    return switch (kind) {
      case ChunkedDataLayoutMessageV4.SINGLE_CHUNK_INDEX ->
          byPlace(new SingleChunkIndex(layout, info).getAllChunks());
      case ChunkedDataLayoutMessageV4.B_TREE_V2_INDEX ->
          byPlace(new BTreeIndex(file, address, info).getAllChunks());
      case ChunkedDataLayoutMessageV4.IMPLICIT_INDEX ->
          place -> new ChunkImpl(address + numberOf(place) * bytes, bytes, place);
      case ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX,
          ChunkedDataLayoutMessageV4.EXTENSIBLE_ARRAY_INDEX -> {
        boolean grows = kind == ChunkedDataLayoutMessageV4.EXTENSIBLE_ARRAY_INDEX;
        Hdf5ArrayIndex array = new Hdf5ArrayIndex(file, address, grows, bytes);
        yield place -> array.chunk(numberOf(place));
      }
      default ->
          throw new BadInputException(
              "its chunk index of type " + kind + " cannot be read; " + Hdf5Reader.TO_REPACK);
    };
  }

  private static Function<long[], @Nullable Chunk> byPlace(Collection<Chunk> chunks) {
    Map<List<Long>, Chunk> all = new HashMap<>();
    chunks.forEach(chunk -> all.put(Arrays.stream(chunk.getChunkOffset()).boxed().toList(), chunk));
    return place -> all.get(Arrays.stream(place).boxed().toList());
  }

  /** Chunks are numbered as if the data set had its largest size, with an unlimited axis first. */
  private long numberOf(long[] place) {
    long[] largest = dataset.getMaxSize();
    long number = 0;
    long stride = 1;
    long along = 0;
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      if (largest[axis] < 0) {
        along = place[axis] / shape[axis];
      } else {
        number += stride * (place[axis] / shape[axis]);
        stride *= (largest[axis] + shape[axis] - 1) / shape[axis];
      }
    }
    return number + stride * along;
  }

  /** The elements of the chunk that starts at this place. Null if it was never written. */
  @Nullable Object read(long[] place) {
    Chunk chunk = index.apply(place);
    if (chunk == null) {
      return null;
    }
    if (chunk.getSize() > file.size()) {
      throw new HdfException("a chunk claims " + chunk.getSize() + " bytes");
    }
    byte[] data = new byte[chunk.getSize()];
    file.readBufferFromAddress(chunk.getAddress(), data.length).get(data);
    // A writer skips a filter that fails, as lzf does on noise.
    for (int k = filters.size() - 1; k >= 0; k--) {
      data = chunk.getFilterMask().get(k) ? data : filters.get(k).decode(data);
    }
    if (data.length != bytes) {
      throw new HdfException("a chunk has " + data.length + " bytes in place of " + bytes);
    }
    int[] length = {bytes / dataset.getDataType().getSize()};
    return DatasetReader.readDataset(dataset.getDataType(), ByteBuffer.wrap(data), length, file);
  }
}
