package dev.hopcache.traces.generate;

import dev.hopcache.traces.format.OracleGeneral;
import dev.hopcache.traces.support.BadInputException;
import dev.hopcache.traces.support.ScratchFile;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Writes {@link OracleGeneral} records, whose links to next requests take a backward pass. */
final class OracleGeneralWriter implements TraceWriter {
  private static final int BLOCK_BYTES = 4096 * OracleGeneral.RECORD_BYTES;

  private final OutputStream out;
  private final ScratchFile records = new ScratchFile();
  private final ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES).order(ByteOrder.LITTLE_ENDIAN);

  OracleGeneralWriter(OutputStream out) {
    this.out = out;
  }

  @Override
  public void write(long timeMillis, long id, long sizeBytes) {
    if (sizeBytes > OracleGeneral.MAX_FIELD) {
      throw new BadInputException(
          "oracleGeneral cannot hold an object of " + sizeBytes + " bytes; its limit is 4GiB");
    }
    if (timeMillis / 1000 > OracleGeneral.MAX_FIELD) {
      throw new BadInputException(
          "oracleGeneral cannot hold the time "
              + timeMillis / 1000
              + ", as its seconds end in 2106; webcachesim can");
    }
    block.putInt((int) (timeMillis / 1000)).putLong(id).putInt((int) sizeBytes).putLong(-1);
    if (!block.hasRemaining()) {
      records.append(block.flip());
      block.clear();
    }
  }

  @Override
  public void finish() throws IOException {
    records.append(block.flip());
    Long2LongOpenHashMap nextPositions = new Long2LongOpenHashMap();
    nextPositions.defaultReturnValue(-1);
    for (long end = records.lengthBytes(); end > 0; end -= BLOCK_BYTES) {
      long start = Math.max(0, end - BLOCK_BYTES);
      int length = (int) (end - start);
      byte[] bytes = new byte[length];
      records.read(ByteBuffer.wrap(bytes), start);
      for (int at = length - OracleGeneral.RECORD_BYTES;
          at >= 0;
          at -= OracleGeneral.RECORD_BYTES) {
        long position = (start + at) / OracleGeneral.RECORD_BYTES + 1;
        OracleGeneral.setNext(bytes, at, nextPositions.put(OracleGeneral.id(bytes, at), position));
      }
      records.write(ByteBuffer.wrap(bytes), start);
    }
    records.region(0, records.lengthBytes()).transferTo(out);
  }

  @Override
  public void close() {
    records.close();
  }
}
