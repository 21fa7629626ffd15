import { parseDate } from "../../formats/dates.ts";
import { digest } from "../../formats/feed/identity.ts";
import type { Batch } from "../backend.ts";
import type { Cursor } from "./cursor.ts";
import type { FeedReading } from "./read.ts";
import type { Reply } from "./web.ts";

const BATCH_SIZE = 1000;
/** Servers hand out a year's freshness by mistake. */
const LONGEST_FRESH = 86_400_000;
/** A longer reply would take the main thread too long to hash. */
const HASHED_BYTES = 2 * 1024 * 1024;

/** `body` is our own validator. It spares a worker the feeds that are sent whole every time. */
export function validatorsOf(reply: Reply): NonNullable<Cursor["validators"]> {
  const { from, bytes } = reply;
  return {
    url: from.url,
    etag: reply.header("etag") || undefined,
    modified: reply.header("last-modified") || undefined,
    body:
      bytes && bytes.length <= HASHED_BYTES
        ? digest(`${from.url} ${reply.header("content-type")} ${digest(bytes, 16)}`, 16)
        : undefined,
  };
}

/** The one batch for a feed that has not changed. */
export function unchangedBatch(before: Cursor, reply: Reply): Batch {
  const validators = reply.bytes ? validatorsOf(reply) : before.validators;
  return {
    cursor: JSON.stringify({ ...before, address: reply.home, validators } satisfies Cursor),
    problems: before.problems,
    about: { source: reply.home.url },
    freshFor: freshness(reply, before.freshFor),
  };
}

/** Only the last batch carries the validators, so a sync that is cut off fetches the feed again. */
export function* batchesOf(feed: FeedReading, reply: Reply, given: string): Generator<Batch> {
  const { articles, problems, seen, freshFor, title, description, site } = feed;
  for (let start = 0, unsent = Infinity; unsent > 0; start += BATCH_SIZE) {
    unsent = Math.max(articles.length - start - BATCH_SIZE, 0);
    const validators = unsent === 0 ? validatorsOf(reply) : undefined;
    const cursor: Cursor = { given, address: reply.home, validators, freshFor, problems, seen, unsent };
    yield {
      cursor: JSON.stringify(cursor),
      articles: articles.slice(start, start + BATCH_SIZE),
      problems: unsent === 0 ? problems : [],
      about: {
        ...(title && { title }),
        ...(description && { description }),
        ...(site && { site }),
        source: reply.home.url,
      },
      freshFor: freshness(reply, freshFor),
      remaining: unsent,
    };
  }
}

/** The longer of what the feed says and what HTTP says (RFC 9111, section 4.2). */
function freshness(reply: Reply, feedSays = 0): number | undefined {
  const control = reply.header("cache-control");
  const maxAge = /\bmax-age="?(\d+)/i.exec(control)?.[1];
  const expiresIn = (parseDate(reply.header("expires")) ?? 0) - (parseDate(reply.header("date")) ?? Infinity);
  const lifetime = /\bno-(cache|store)\b/i.test(control) ? 0 : maxAge ? Number(maxAge) * 1000 : expiresIn;
  const age = Math.max(Number(reply.header("age")) || 0, 0) * 1000;
  return Math.min(Math.max(feedSays, lifetime - age), LONGEST_FRESH) || undefined;
}
