// What nndoc does in a worker thread.
import { statSync } from "node:fs";
import { crc32 } from "node:zlib";
import { z } from "zod";
import { textAt } from "../../formats/byte-source.ts";
import { splitDigest } from "../../formats/digest.ts";
import { FormatError } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import { parseOverview } from "../../formats/overview.ts";
import type { Batch } from "../backend.ts";
import { BATCH } from "../local/batch-size.ts";
import { contentHash } from "../local/content-hash.ts";
import { TOO_LARGE } from "../local/file-error.ts";
import { withFileSource } from "../local/file-source.ts";
import { parseStored } from "../local/stored-json.ts";
import { guessKind, type Kind } from "./kinds.ts";

export function kindOf(file: string): Kind {
  if (!statSync(file).isFile()) throw new FormatError("it is not a file");
  return withFileSource(file, 0, (source) => guessKind(textAt(source, 0, 1024)));
}

/** How many of a digest's articles have been given, a checksum of their keys, and whether a listing is open. */
const Cursor = z.object({ given: z.number(), sum: z.number(), listing: z.boolean() });

/** What comes after a cursor in a digest. Null when nothing does. */
export function nextBatch(file: string, from: string | null): Batch | null {
  const problems = new Set<string>();
  const messages = [...readDigest(file, problems)];
  const sumOf = (count: number): number => messages.slice(0, count).reduce((sum, [key]) => crc32(key, sum), 0);
  const stored = parseStored(Cursor, from);
  const place = stored && stored.sum === sumOf(stored.given) ? stored : { given: 0, listing: true };
  if (place.given === messages.length && !place.listing) return null;
  const articles = messages
    .slice(place.given, place.given + BATCH.articles)
    .map(([key, bytes]) => ({ key, overview: parseOverview(bytes), digest: contentHash(bytes) }));
  const given = place.given + articles.length;
  const remaining = messages.length - given;
  return {
    cursor: JSON.stringify({ given, sum: sumOf(given), listing: place.listing && remaining > 0 }),
    articles,
    problems: Array.from(problems, (problem) => `${file}: ${problem}`),
    startsListing: place !== stored,
    endsListing: place.listing && remaining === 0,
    remaining,
  };
}

/** Those of these messages that the digest has. */
export function readFromDigest(file: string, keys: string[]): Map<string, Uint8Array> {
  const wanted = new Set(keys);
  const found = [...readDigest(file, new Set())].filter(([key]) => wanted.has(key));
  // A view would be cloned with the whole digest.
  return new Map(found.map(([key, bytes]) => [key, new Uint8Array(bytes)]));
}

function readDigest(file: string, problems: Set<string>): Map<string, Buffer> {
  const whole = withFileSource(file, 0, (source) => {
    if (source.size > limits.messageBytes) throw new FormatError(TOO_LARGE);
    return source.read(0, source.size);
  });
  const messages = new Map<string, Buffer>();
  const copies = new Map<string, number>();
  for (const bytes of splitDigest(whole, problems)) {
    const hash = contentHash(bytes);
    const copy = copies.get(hash) ?? 0;
    copies.set(hash, copy + 1);
    messages.set(copy === 0 ? hash : `${hash}.${copy}`, bytes);
  }
  if (messages.size > 0) return messages;
  throw new FormatError(
    "it is no digest, forwarded message, mbox, Babyl file or batch of news (check the path, and that it is neither compressed nor saved as UTF-16)",
  );
}
