import { promisify } from "node:util";
import zlib from "node:zlib";
import { codeOf, FormatError } from "../../formats/errors.ts";
import { limits, printBytes } from "../../formats/limits.ts";

/** A reply has to bring this much in each timeout, which tells a slow line from one that drips. */
const PROGRESS_BYTES = 256 * 1024;

function tooLarge(): FormatError {
  return new FormatError(`it is larger than the limit of ${printBytes(limits.feedBytes)}`);
}

export async function collect(body: AsyncIterable<Uint8Array>, onProgress: () => void): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let [size, reported] = [0, 0];
  for await (const chunk of body) {
    size += chunk.length;
    if (size > limits.feedBytes) throw tooLarge();
    chunks.push(chunk);
    if (size - reported < PROGRESS_BYTES) continue;
    reported = size;
    onProgress();
  }
  return Buffer.concat(chunks);
}

/** Goes by the bytes where it can: servers compress twice, compress without saying so, and say so without doing it. */
export async function decompress(sent: Buffer, contentEncoding: string): Promise<Buffer> {
  const codings = contentEncoding.toLowerCase().match(/\b(br|deflate|gzip)\b/g) ?? [];
  let bytes = sent;
  for (let layer = 1; layer <= 3; layer++) {
    const inflate = inflaterFor(bytes, codings.at(-layer));
    if (!inflate) break;
    try {
      bytes = await promisify(inflate)(bytes, { maxOutputLength: limits.feedBytes, chunkSize: 65_536 });
    } catch (error) {
      if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw tooLarge();
      if (/^\s*[<{]/.test(bytes.toString("utf8", 0, 100))) break;
      throw new FormatError("its compressed data is cut off or damaged");
    }
  }
  return bytes;
}

type Inflater = (bytes: Buffer, options: zlib.ZlibOptions, done: zlib.CompressCallback) => void;

function inflaterFor(bytes: Buffer, coding: string | undefined): Inflater | undefined {
  if (bytes.length < 2) return undefined;
  const magic = bytes.readUInt16BE();
  if (magic === 0x1f8b) return zlib.gunzip;
  if (coding === "br") return zlib.brotliDecompress;
  // RFC 9110, section 8.4.1.2: some servers leave out deflate's zlib wrapper.
  if (coding === "deflate") return (magic & 0x0f00) === 0x0800 && magic % 31 === 0 ? zlib.inflate : zlib.inflateRaw;
  return undefined;
}
