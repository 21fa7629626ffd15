import { decodeText } from "./charset.ts";

// Some mailers leave question marks unescaped. Three of them could be the start of the next word.
const WORD = /=\?([^?\s*]+)(?:\*[^?\s]*)?\?([bq])\?([^?]*(?:\?(?!=)[^?]*){0,2})\?=/gi;

/** Decodes the encoded words of RFC 2047, wherever they stand. */
export function decodeWords(text: string): string {
  if (!text.includes("=?")) return text;
  let decoded = "";
  let end = 0;
  // Mailers cut characters in two, so neighbours in one charset are decoded together.
  let run: { charset: string; parts: Buffer[] } | undefined;
  const runText = (): string => (run ? decodeText(Buffer.concat(run.parts), run.charset) : "");

  for (const word of text.matchAll(WORD)) {
    const [whole, label = "", encoding = "", payload = ""] = word;
    const charset = label.toLowerCase();
    const gap = text.slice(end, word.index);
    const follows = run !== undefined && gap.trim() === "";
    // An ISO 2022 word ends in an escape, and two escapes in a row are an error.
    if (!run || !follows || run.charset !== charset || charset.includes("2022")) {
      decoded += runText() + (follows ? "" : gap);
      run = { charset, parts: [] };
    }
    run.parts.push(
      encoding.toLowerCase() === "b"
        ? Buffer.from(payload, "base64")
        : unescapeBytes(payload.replaceAll("_", " "), "="),
    );
    end = word.index + whole.length;
  }
  return decoded + runText() + text.slice(end);
}

/** Text as encoded words, each short enough for a line of its own. */
export function encodeWords(text: string): string[] {
  const words = [""];
  for (const character of text) {
    if (Buffer.byteLength(words.at(-1) + character) > 39) words.push(character);
    else words[words.length - 1] += character;
  }
  return words.map((word) => `=?utf-8?b?${Buffer.from(word).toString("base64")}?=`);
}

/** The bytes of text in which a sign and two hexadecimal digits stand for one byte. */
export function unescapeBytes(text: string, sign: "=" | "%"): Buffer {
  const bytes = Buffer.from(text)
    .toString("latin1")
    .replace(sign === "=" ? /=[0-9a-f]{2}/gi : /%[0-9a-f]{2}/gi, (escape) =>
      String.fromCharCode(parseInt(escape.slice(1), 16)),
    );
  return Buffer.from(bytes, "latin1");
}
