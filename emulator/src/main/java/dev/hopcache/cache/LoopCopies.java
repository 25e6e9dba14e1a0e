package dev.hopcache.cache;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A copy of {@link RequestLoop} for each class of policy. The JIT inlines a call only if it has
 * seen at most two classes there, and it keeps that record with the calling class.
 */
final class LoopCopies extends ClassValue<Class<?>> {
  private static final LoopCopies BY_POLICY = new LoopCopies();

  private final AtomicBoolean originalTaken = new AtomicBoolean();

  private LoopCopies() {}

  static ReplayedCaches loopFor(IndexedCache index) {
    Class<?> loop = BY_POLICY.get(index.cache().policy.getClass());
    try {
      return loop == RequestLoop.class
          ? new RequestLoop(index)
          : (ReplayedCaches) loop.getDeclaredConstructor(IndexedCache.class).newInstance(index);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot use a copy of the request loop", e);
    }
  }

  /** The first policy gets the original, and so do all where the class has no file to copy. */
  @Override
  protected Class<?> computeValue(Class<?> policy) {
    if (!originalTaken.getAndSet(true)) {
      return RequestLoop.class;
    }
    try (InputStream file = RequestLoop.class.getResourceAsStream("RequestLoop.class")) {
      return file == null
          ? RequestLoop.class
          : MethodHandles.lookup().defineHiddenClass(file.readAllBytes(), true).lookupClass();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (IllegalAccessException e) {
      throw new LinkageError("cannot copy the request loop", e);
    }
  }
}
