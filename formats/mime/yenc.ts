// yEnc 1.3, http://www.yenc.org/yenc-draft.1.3.txt
import type { Block } from "./embedded.ts";

const [LF, CR, ESCAPE] = [0x0a, 0x0d, 0x3d];
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** Reads the block whose `opening` line ends at `start`. The text has a character for each byte. */
export function readYenc(text: string, start: number, opening: string, name: string): Block {
  const range = /^=ypart [^\n]*\n/.exec(text.slice(start, start + 200))?.[0] ?? "";
  const dataStart = start + range.length;
  // No data line starts with "=y", so the next such line is the trailer, or the opening of another file.
  const dataEnd = text.indexOf("\n=y", dataStart - 1) + 1 || text.length;
  const trailer = /^=yend[^\n]*\n?/.exec(text.slice(dataEnd, dataEnd + 200))?.[0] ?? "";
  const content = decode(Buffer.from(text.slice(dataStart, dataEnd), "latin1"));
  const block = { filename: name, content, end: dataEnd + trailer.length };

  if (trailer === "") return { ...block, fault: "is cut short" };
  const checksum = valueOf(trailer, range ? "pcrc32" : "crc32");
  const size = Number(valueOf(range ? trailer : opening, "size"));
  const isIntact = size === content.length && (!checksum || parseInt(checksum.slice(-8), 16) === crc32(content));
  if (!isIntact) return { ...block, fault: "is damaged: its size or checksum is wrong" };
  if (content.length === Number(valueOf(opening, "size"))) return block;
  const part = Number(valueOf(opening, "part") ?? 1);
  const filename = `${name}.${String(part).padStart(3, "0")}`;
  return { ...block, filename, fault: `is only part ${part}; join it to the parts in other articles` };
}

function valueOf(line: string, keyword: string): string | undefined {
  return new RegExp(` ${keyword}=([0-9a-f]+)`, "i").exec(line)?.[1];
}

function decode(data: Buffer): Buffer {
  let length = 0;
  for (let at = 0; at < data.length; at++) {
    const byte = data[at] ?? 0;
    if (byte !== LF && byte !== CR) data[length++] = (byte === ESCAPE ? (data[++at] ?? 0) - 64 : byte) - 42;
  }
  return data.subarray(0, length);
}

/** Node has its own only from 20.15 on. */
function crc32(bytes: Buffer): number {
  return ~bytes.reduce((crc, byte) => (crc >>> 8) ^ (CRC_TABLE[(crc ^ byte) & 255] ?? 0), -1) >>> 0;
}
