package io.locsme.capture;

import io.jhdf.Utils;
import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.exceptions.HdfException;
import io.jhdf.storage.HdfBackingStorage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds chunks by their numbers in a fixed array or an extensible array, as appendix C of the HDF5
 * File Format Specification 3.0 describes them. jHDF misreads both once chunks are missing, and the
 * extensible one once it has pages.
 */
final class Hdf5ArrayIndex {
  private static final int CHECKSUM = 4;
  private static final int FILTER_MASK = 4;
  private static final long UNDEFINED = -1;

  /** A signature, a version, and whether the chunks are filtered. */
  private static final int PREFIX = 6;

  private final HdfBackingStorage file;
  private final int chunkBytes;
  private final int addressBytes;
  private final boolean extensible;
  private final ByteBuffer header;
  private final int entryBytes;

  /** The blocks whose checksums have been checked, by their addresses. */
  private final Map<Long, ByteBuffer> blocks = new HashMap<>();

  Hdf5ArrayIndex(HdfBackingStorage file, long address, boolean extensible, int chunkBytes) {
    this.file = file;
    this.chunkBytes = chunkBytes;
    this.extensible = extensible;
    addressBytes = file.getSizeOfOffsets();
    int fields = extensible ? 6 + 6 * file.getSizeOfLengths() : 2 + file.getSizeOfLengths();
    header = block(address, PREFIX + fields + addressBytes, extensible ? "EAHD" : "FAHD");
    entryBytes = field(0);
  }

  private int field(int number) {
    return Byte.toUnsignedInt(header.get(PREFIX + number));
  }

  /** So many bytes and their checksum. A page has no signature. */
  private ByteBuffer block(long address, long bytes, String signature) {
    if (bytes < signature.length() || bytes > file.size()) {
      throw new HdfException("a block of the chunk index claims " + bytes + " bytes");
    }
    ByteBuffer block = blocks.get(address);
    if (block == null) {
      block = file.readBufferFromAddress(address, Math.toIntExact(bytes + CHECKSUM));
      if (!StandardCharsets.ISO_8859_1
          .encode(signature)
          .equals(block.slice(0, signature.length()))) {
        throw new HdfException("the chunk index lacks its block " + signature);
      }
      ChecksumUtils.validateChecksum(block);
      blocks.put(address, block);
    }
    return block;
  }

  private static long number(ByteBuffer block, long at, int bytes) {
    return Utils.readBytesAsUnsignedLong(
        block.slice(Math.toIntExact(at), bytes).order(ByteOrder.LITTLE_ENDIAN), bytes);
  }

  private long address(ByteBuffer block, long at) {
    long address = number(block, at, addressBytes);
    return address == UNDEFINED >>> (Long.SIZE - Byte.SIZE * addressBytes) ? UNDEFINED : address;
  }

  /** Null if it was never written. */
  @Nullable Chunk chunk(long number) {
    long first = address(header, header.capacity() - CHECKSUM - addressBytes);
    if (first == UNDEFINED) {
      return null;
    }
    return extensible ? inExtensible(first, number) : inFixed(first, number);
  }

  private @Nullable Chunk inFixed(long address, long number) {
    long count = number(header, PREFIX + 2, file.getSizeOfLengths());
    long pageLength = 1L << field(1);
    int start = PREFIX + addressBytes;
    if (count <= pageLength) {
      return entry(block(address, start + count * entryBytes, "FADB"), start, number);
    }
    long prefix = start + bytesFor((count + pageLength - 1) / pageLength);
    return isSet(block(address, prefix, "FADB"), start, number / pageLength)
        ? inPage(address + prefix + CHECKSUM, pageLength, count, number)
        : null;
  }

  /** The first entries lie in the index block. Each level after it holds twice as many. */
  private @Nullable Chunk inExtensible(long address, long number) {
    int inIndexBlock = field(2);
    int leastEntries = field(3);
    int directLevels = 2 * log2(field(4));
    long directBlocks = 2L * (field(4) - 1);
    int levels = 1 + field(1) - log2(leastEntries);
    int start = PREFIX + addressBytes;
    long pointers = start + (long) inIndexBlock * entryBytes;
    ByteBuffer index =
        block(address, pointers + (directBlocks + levels - directLevels) * addressBytes, "EAIB");
    if (number < inIndexBlock) {
      return entry(index, start, number);
    }
    int level = log2((number - inIndexBlock) / leastEntries + 1);
    long inLevel = number - inIndexBlock - ((1L << level) - 1) * leastEntries;
    long blockLength = (long) leastEntries << ((level + 1) / 2);
    long blockNumber = inLevel / blockLength;
    long pageLength = 1L << field(5);
    long pages = blockLength > pageLength ? blockLength / pageLength : 0;
    start += (int) bytesFor(field(1)); // the lower blocks also state their offset
    long data;
    if (level < directLevels) {
      for (int earlier = 0; earlier < level; earlier++) {
        blockNumber += 1L << (earlier / 2);
      }
      data = address(index, pointers + blockNumber * addressBytes);
    } else {
      long at = address(index, pointers + (directBlocks + level - directLevels) * addressBytes);
      if (at == UNDEFINED) {
        return null;
      }
      long count = 1L << (level / 2);
      long addresses = start + count * bytesFor(pages);
      ByteBuffer secondary = block(at, addresses + count * addressBytes, "EASB");
      long page = blockNumber * pages + inLevel % blockLength / pageLength;
      boolean written = pages == 0 || isSet(secondary, start, page);
      data = written ? address(secondary, addresses + blockNumber * addressBytes) : UNDEFINED;
    }
    if (data == UNDEFINED) {
      return null;
    }
    return pages == 0
        ? entry(block(data, start + blockLength * entryBytes, "EADB"), start, inLevel % blockLength)
        : inPage(data + start + CHECKSUM, pageLength, blockLength, inLevel % blockLength);
  }

  /** Among so many entries, in pages from this address on. */
  private @Nullable Chunk inPage(long address, long pageLength, long count, long number) {
    long page = number / pageLength;
    long bytes = Math.min(pageLength, count - page * pageLength) * entryBytes;
    return entry(
        block(address + page * (pageLength * entryBytes + CHECKSUM), bytes, ""),
        0,
        number % pageLength);
  }

  private @Nullable Chunk entry(ByteBuffer block, int start, long number) {
    long at = start + number * entryBytes;
    long address = address(block, at);
    if (address == UNDEFINED) {
      return null;
    }
    if (entryBytes == addressBytes) {
      return new ChunkImpl(address, chunkBytes, new long[0]);
    }
    int sizeBytes = entryBytes - addressBytes - FILTER_MASK;
    return new ChunkImpl(
        address,
        Math.toIntExact(number(block, at + addressBytes, sizeBytes)),
        new long[0],
        BitSet.valueOf(block.slice(Math.toIntExact(at + addressBytes + sizeBytes), FILTER_MASK)));
  }

  /** A bitmap starts with the highest bit of its first byte. */
  private static boolean isSet(ByteBuffer block, int start, long bit) {
    return (block.get(Math.toIntExact(start + bit / Byte.SIZE)) & (0x80 >> (bit % Byte.SIZE))) != 0;
  }

  private static long bytesFor(long bits) {
    return (bits + Byte.SIZE - 1) / Byte.SIZE;
  }

  private static int log2(long value) {
    return Long.SIZE - 1 - Long.numberOfLeadingZeros(value);
  }
}
