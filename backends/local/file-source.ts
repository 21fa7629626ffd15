import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import type { ByteSource } from "../../formats/byte-source.ts";

/** Lends a file to `use`, read through a window so that small reads near each other cost one call to the system. */
export function withFileSource<Result>(file: string, windowBytes: number, use: (source: ByteSource) => Result): Result {
  const descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const { size } = fstatSync(descriptor);
    let [start, window]: [number, Buffer] = [0, Buffer.alloc(0)];
    const read = (offset: number, length: number): Buffer => {
      const end = Math.min(offset + length, size);
      if (offset < 0 || offset >= end) return Buffer.alloc(0);
      if (offset < start || end > start + window.length) {
        start = offset;
        window = readFully(descriptor, offset, Math.min(Math.max(length, windowBytes), size - offset));
      }
      return window.subarray(offset - start, end - start);
    };
    return use({ size, read });
  } finally {
    closeSync(descriptor);
  }
}

function readFully(descriptor: number, offset: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const count = readSync(descriptor, buffer, filled, length - filled, offset + filled);
    if (count === 0) break;
    filled += count;
  }
  return buffer.subarray(0, filled);
}
