// Files in the middle of plain text, as news carried them before MIME and beside it: uuencode and yEnc.
import { excerpt } from "../errors.ts";
import { decodeHeaderBytes } from "../head.ts";
import { decodeTransfer } from "./transfer-encoding.ts";
import { readYenc } from "./yenc.ts";

export interface EmbeddedFile {
  filename: string;
  content: Buffer;
}

/** A file that was found, and where in the text its block ends. */
export interface Block extends EmbeddedFile {
  end: number;
  /** What is wrong with it, as in "is cut short". */
  fault?: string;
}

const OPENING =
  /(?<=^|\n)(?:begin [0-7]{3,4} {1,9}|=ybegin (?=[^\n]{0,200}size=\d)[^\n]{0,200}?name=)([^\r\n]{1,1000})\r?\n/g;
const FULL_LINE = /^M[ -`]{60}/m;

/** Takes up to `most` files out of a body, and leaves a line in the place of each. */
export function liftFiles(body: Buffer, most: number, problems: Set<string>): { rest: Buffer; files: EmbeddedFile[] } {
  const text = body.toString("latin1");
  const files: EmbeddedFile[] = [];
  let [rest, done] = ["", 0];
  for (const { 0: opening, 1: name = "", index } of text.matchAll(OPENING)) {
    if (index < done || files.length >= most) continue;
    const read = opening.startsWith("=") ? readYenc : readUuencoded;
    const block = read(text, index + opening.length, opening, decodeHeaderBytes(name).trim(), problems);
    if (!block) continue;
    if (block.fault) problems.add(`The file ${excerpt(block.filename)} ${block.fault}`);
    files.push({ filename: block.filename, content: block.content });
    rest += `${text.slice(done, index)}[Attachment: ${name}]\n`;
    done = block.end;
  }
  return { rest: files.length > 0 ? Buffer.from(rest + text.slice(done), "latin1") : body, files };
}

function readUuencoded(
  text: string,
  start: number,
  opening: string,
  filename: string,
  problems: Set<string>,
): Block | undefined {
  const decode = (end: number): Buffer =>
    decodeTransfer(Buffer.from(opening + text.slice(start, end), "latin1"), "uuencode", problems);
  let dataEnd = start;
  for (let at = start; at < text.length;) {
    const next = text.indexOf("\n", at) + 1 || text.length;
    const line = text.slice(at, next).trimEnd();
    if (line === "end" && at > start) return { filename, content: decode(at), end: next };
    if (!isUuencoded(line)) break;
    if (line !== "") dataEnd = next;
    at = next;
  }
  // Without its last line, only real data tells a file from a sentence that starts with "begin".
  if (!FULL_LINE.test(text.slice(start, dataEnd))) return undefined;
  return { filename, content: decode(dataEnd), end: dataEnd, fault: "is cut short" };
}

/** The first character counts the line's bytes. Some encoders add a checksum, and trailing spaces get lost. */
function isUuencoded(line: string): boolean {
  const bytes = (line.charCodeAt(0) - 0x20) & 63;
  return /^[ -`]*.?$/.test(line) && line.length <= Math.ceil(bytes / 3) * 4 + 3 && !/^(--$|[a-z])/.test(line);
}
