import { detectJsonFeed, parseJsonFeed, type JsonFeed } from "feedsmith";
import { FormatError } from "../errors.ts";
import { limits } from "../limits.ts";
import type { Entry, Feed } from "./feed.ts";
import { authorOf, enclosuresOf, firstDate, permalink } from "./fields.ts";
import { oneLine } from "./markup.ts";
import { siftEntries } from "./pieces.ts";
import { webUrl } from "./urls.ts";

const VERSION = "https://jsonfeed.org/version/1.1";

export function readJsonFeed(document: string, url: string): Feed {
  const json = parseJson(document);
  if (typeof json !== "object" || json === null || !("items" in json) || !Array.isArray(json.items)) {
    throw new FormatError('it is JSON, but has no list of "items" as a JSON Feed does');
  }
  if (![json, { ...json, version: undefined }].some(detectJsonFeed)) {
    throw new FormatError("it is JSON, but not a JSON Feed");
  }
  // The language keeps feedsmith from refusing what is empty.
  const parse = (fields: object): JsonFeed.Feed<string> =>
    parseJsonFeed({ ...fields, version: VERSION, language: "_" });
  const feed = parse({ ...json, items: [] });
  const entries = json.items.slice(0, limits.feedEntries + 1).map((written: unknown) => {
    const item = parse({ items: [written] }).items?.[0];
    return item ? entry(item, url) : "is not a JSON Feed item";
  });
  return {
    title: oneLine(feed.title ?? ""),
    description: oneLine(feed.description ?? ""),
    site: webUrl(feed.home_page_url, url),
    author: authorOf(feed.authors),
    freshFor: undefined,
    ...siftEntries(entries),
  };
}

function parseJson(document: string): unknown {
  // Ids past 2^53 would be rounded into one another.
  const text = document.replace(/("id"\s*:\s*)(\d{16,})(?=\s*[,}])/g, '$1"$2"');
  try {
    return JSON.parse(text);
  } catch {
    try {
      return JSON.parse(withoutTemplateFaults(text));
    } catch {
      throw new FormatError("it is JSON that is cut off or broken");
    }
  }
}

/** Feeds that a template prints have line breaks inside strings, and a comma after the last item. */
function withoutTemplateFaults(text: string): string {
  let inString = false;
  return text.replace(/\\.|["\n\t]|,(?=\s*[\]}])/gs, (found) => {
    if (found === '"') inString = !inString;
    if (found === ",") return inString ? found : "";
    return inString && /^[\n\t]$/.test(found) ? JSON.stringify(found).slice(1, -1) : found;
  });
}

function entry(item: JsonFeed.Item<string>, url: string): Entry {
  const writtenLink = item.url ?? item.external_url ?? permalink(item.id) ?? "";
  const link = webUrl(writtenLink, url);
  const attachments = (item.attachments ?? []).map((file) => ({
    url: file.url,
    type: file.mime_type,
    length: file.size_in_bytes,
  }));
  return {
    id: item.id ?? "",
    title: oneLine(item.title ?? ""),
    writtenLink,
    link,
    date: firstDate(item.date_published, item.date_modified),
    author: authorOf(item.authors),
    categories: (item.tags ?? []).map(oneLine),
    body: {
      type: item.content_html ? "html" : "plain",
      text: item.content_html ?? item.content_text ?? item.summary ?? "",
      base: link ?? url,
    },
    enclosures: enclosuresOf(attachments, url),
  };
}
