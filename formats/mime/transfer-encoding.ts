import { excerpt } from "../errors.ts";

const [TAB, LF, CR, SPACE, EQUALS] = [0x09, 0x0a, 0x0d, 0x20, 0x3d];

/** Undoes a Content-Transfer-Encoding. What cannot be decoded is kept as it is, and noted in `problems`. */
export function decodeTransfer(body: Buffer, encoding: string, problems: Set<string>): Buffer {
  if (encoding === "base64") return decodeBase64(body, problems);
  if (encoding === "quoted-printable") return decodeQuotedPrintable(body, problems);
  if (/^(x-)?uue(ncode)?$/.test(encoding)) return decodeUuencode(body, problems);
  if (!/^([78]-?bits?|binary|none|)$/.test(encoding)) {
    problems.add(`A part has the unknown transfer encoding ${excerpt(encoding)} and is left as it is`);
  }
  return body;
}

function decodeBase64(body: Buffer, problems: Set<string>): Buffer {
  const text = body.toString("latin1");
  return soundBase64(text) ?? damagedBase64(body, text, problems);
}

/** Encoding it again is a much quicker check than a look at each character. */
export function soundBase64(text: string): Buffer | undefined {
  const digits = text.replaceAll("\n", "").replaceAll("\r", "");
  const decoded = Buffer.from(digits, "base64");
  return decoded.toString("base64") === digits ? decoded : undefined;
}

function damagedBase64(body: Buffer, text: string, problems: Set<string>): Buffer {
  const end = endOfBase64(text);
  const digits = text.slice(0, end);
  if (end < text.length) problems.add("A part that should be base64 holds plain text, which is left as it is");
  if (/[^A-Za-z0-9+/=\s]/.test(digits)) problems.add("A part has stray characters in its base64 and may be damaged");

  const decoded = Buffer.alloc(body.length);
  let length = 0;
  // Some mailers pad every line, and Node stops at the first padding.
  for (const [run] of digits.replace(/[^A-Za-z0-9+/=]+/g, "").matchAll(/[^=]+/g)) {
    if (run.length % 4 === 1) problems.add("A part's base64 is cut short");
    length += decoded.write(run, length, "base64");
  }
  length += body.copy(decoded, length, end);
  return decoded.subarray(0, length);
}

/** Where plain text starts: mailing lists add their footers without looking at the encoding. */
function endOfBase64(text: string): number {
  if (!/[^A-Za-z0-9+/=\r\n]/.test(text)) return text.length;
  let padded = false;
  for (const { 0: whole, index } of text.matchAll(/[^\n]+/g)) {
    const line = whole.trim();
    const isProse = /\s|^[-_]{2}/.test(line) && !/[A-Za-z0-9+/]{30}/.test(line);
    if (isProse || (padded && /[^A-Za-z0-9+/=]/.test(line))) return Math.max(index - 1, 0);
    if (line !== "") padded = line.endsWith("=");
  }
  return text.length;
}

function decodeQuotedPrintable(body: Buffer, problems: Set<string>): Buffer {
  const decoded = Buffer.alloc(body.length);
  let length = 0;
  for (let at = 0; at < body.length; at++) {
    let byte = body[at] ?? 0;
    if (byte === EQUALS) {
      let next = at + 1;
      while (body[next] === SPACE || body[next] === TAB || body[next] === CR) next++;
      if (next === body.length || body[next] === LF) {
        at = next;
        continue;
      }
      const escaped = hexDigit(body[at + 1]) * 16 + hexDigit(body[at + 2]);
      if (Number.isNaN(escaped)) problems.add('A part has a stray "=" in its quoted-printable, which is left as it is');
      else [byte, at] = [escaped, at + 2];
    }
    decoded[length++] = byte;
  }
  return decoded.subarray(0, length);
}

function hexDigit(byte = 0): number {
  return parseInt(String.fromCharCode(byte), 16);
}

function decodeUuencode(body: Buffer, problems: Set<string>): Buffer {
  const text = body.toString("latin1");
  const begin = /^begin [0-7]+ .*/m.exec(text);
  if (!begin) return body;
  // Trimmed lines hold more bytes than characters, but a small message must not fill the memory.
  const decoded = Buffer.alloc(body.length * 4 + 1024);
  let length = 0;
  for (const [line] of text.slice(begin.index + begin[0].length).matchAll(/.+/g)) {
    if (line === "end") break;
    // Trailing spaces, which mean zero, may have been trimmed on the way.
    const sixBits = (at: number): number => ((line.charCodeAt(at) || SPACE) - SPACE) & 63;
    for (let byte = 0; byte < sixBits(0) && length < decoded.length; byte++) {
      const at = 1 + Math.floor((byte * 4) / 3);
      decoded[length++] = ((sixBits(at) << 6) | sixBits(at + 1)) >> (4 - (byte % 3) * 2);
    }
  }
  if (length === decoded.length) problems.add("A uuencoded file is far larger than its text, and is cut short");
  return decoded.subarray(0, length);
}
