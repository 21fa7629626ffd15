import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { gunzipSync } from "node:zlib";
import { codeOf, FormatError, messageOf } from "../../../formats/errors.ts";
import { limits } from "../../../formats/limits.ts";
import { TOO_LARGE } from "../file-error.ts";

export interface MessageFile {
  file: string;
  message: Buffer;
  stats: Stats;
}

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** Room for most messages. Reading each into memory of its own keeps the garbage collector busy. */
export const newSpace = (): Buffer => Buffer.allocUnsafe(256 * 1024);

/** A message that fits is read into `space`, and lasts only until that is used again. */
export function readMessageFile(file: string, space?: Buffer): MessageFile {
  // Opening a named pipe would otherwise wait for ever.
  const descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) throw new FormatError("it is not a file");
    if (stats.size > limits.messageBytes) throw new FormatError(TOO_LARGE);
    const message = unpack(readStart(descriptor, stats.size, space));
    if (message.length === 0) throw new FormatError("the file is empty");
    return { file, message, stats };
  } finally {
    closeSync(descriptor);
  }
}

/** As much as its stamp stands for. `readFileSync` would ask for the size again. */
function readStart(descriptor: number, size: number, space: Buffer | undefined): Buffer {
  const bytes = space && size <= space.length ? space.subarray(0, size) : Buffer.allocUnsafe(size);
  for (let filled = 0; filled < size;) {
    const count = readSync(descriptor, bytes, filled, size - filled, filled);
    if (count === 0) return bytes.subarray(0, filled);
    filled += count;
  }
  return bytes;
}

function unpack(bytes: Buffer): Buffer {
  if (!isGzip(bytes)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: limits.messageBytes });
  } catch (error) {
    const tooLarge = codeOf(error) === "ERR_BUFFER_TOO_LARGE";
    throw new FormatError(tooLarge ? TOO_LARGE : `its gzip data is damaged (${messageOf(error)})`);
  }
}

/** The bytes for a message's file. What would be read back as a damaged file becomes a body under an empty head. */
export function storable(raw: Uint8Array): Uint8Array {
  if (raw.length > limits.messageBytes) throw new FormatError(TOO_LARGE);
  return raw.length === 0 || isGzip(raw) ? Buffer.concat([Buffer.from("\n"), raw]) : raw;
}

/** Leaves out the time of the last change of status, which a backup or a `chmod` sets on every file. */
export function fileStamp({ ino, size, mtimeMs }: Stats): string {
  return `${ino}:${size}:${Math.round(mtimeMs * 1000)}`;
}
