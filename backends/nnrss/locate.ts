import { FormatError } from "../../formats/errors.ts";
import { usualFeeds } from "../../formats/feed/discovery.ts";
import { holdsSecrets, withoutLogin } from "../../formats/feed/urls.ts";
import { SourceError } from "../source-error.ts";
import { validatorsOf } from "./batches.ts";
import type { Address } from "./connections.ts";
import { failureAt, shown } from "./failures.ts";
import type { Document, FeedReading, Reading } from "./read.ts";
import type { Reply, Visit, Web } from "./web.ts";

export interface Errand extends Visit {
  web: Web;
  read(document: Document): Promise<Reading>;
}

export interface Located {
  reply: Reply;
  /** Undefined when the feed has not changed. */
  feed: FeedReading | undefined;
}

/** Fetches a feed from where it was before. A page there is an outage, so it is not searched for another feed. */
export async function revisit(address: Address, errand: Errand): Promise<Located> {
  const { reply, reading } = await fetchAndRead(address, errand);
  if (reading?.kind !== "page") return { reply, feed: reading };
  throw failureAt(reply.from.url, new FormatError("it is an HTML page. The site may be down, or the feed has moved"));
}

/** Fetches the URL that the user gave and, if that is a site's page, finds the site's feed. */
export async function locate(errand: Errand): Promise<Located> {
  const { reply, reading } = await fetchAndRead({ url: withoutLogin(errand.given), publicOnly: false }, errand);
  if (reading?.kind !== "page") return { reply, feed: reading };
  const { url: page, publicOnly } = reply.from;
  const guesses = usualFeeds(errand.given).length > 0 ? usualFeeds(page) : [];
  let firstFailure = "";
  for (const url of new Set([...reading.feeds, ...guesses])) {
    try {
      return await revisit({ url: withoutLogin(url), publicOnly }, errand);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      // What is only out of reach for now must not make us settle for a lesser feed.
      if (error.retryAt !== undefined || error.fault === "offline") throw error;
      if (reading.feeds.includes(url)) firstFailure ||= error.message;
    }
  }
  const advice = firstFailure ? `The feed that it names failed: ${firstFailure}` : "Give the feed's own URL.";
  throw new SourceError("broken", `${shown(page)} is an HTML page, and no feed was found from it. ${advice}`);
}

async function fetchAndRead(address: Address, errand: Errand): Promise<{ reply: Reply; reading?: Reading }> {
  const reply = await errand.web.get(address, errand);
  const known = errand.validators?.body;
  if (!reply.bytes || (known !== undefined && known === validatorsOf(reply).body)) return { reply };
  const { url } = reply.from;
  try {
    return {
      reply,
      reading: await errand.read({ bytes: reply.bytes, contentType: reply.header("content-type"), url }),
    };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    // A site that turns a key down often repeats it.
    const mayEcho = holdsSecrets(errand.given) || holdsSecrets(url);
    throw failureAt(url, mayEcho ? new FormatError(error.message.replace(/, and starts with .*/s, "")) : error);
  }
}
