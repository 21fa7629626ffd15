import PostalMime from "postal-mime";
import nnrss from "../../backends/nnrss/index.ts";
import { backendContext, changesOf, openBackend } from "./backend.ts";
import { site } from "./servers.ts";

/** An RSS feed. Each item is the XML inside it, or its elements by name. */
export function channel(...items) {
  const element = ([name, text]) => `<${name}>${text}</${name}>`;
  const inside = (item) => (typeof item === "string" ? item : Object.entries(item).map(element).join(""));
  const xml = items.map((item) => `<item>${inside(item)}</item>`).join("\n");
  return `<rss version="2.0"><channel><title>Workshop</title><link>https://example.org/</link>${xml}</channel></rss>`;
}

/** A web server whose `routes` can be changed. A route is a body or a handler; `requests` has all that came. */
export async function feedSite(routes, host) {
  const requests = [];
  const origin = await site((request, reply) => {
    requests.push(request);
    const route = routes[request.url] ?? answer(404);
    if (typeof route === "function") route(request, reply);
    else reply.end(route);
  }, host);
  return { origin, routes, requests, paths: () => requests.map(({ url }) => url) };
}

export const answer = (status, headers, body) => (_request, reply) => reply.writeHead(status, headers).end(body);

/** Gives a function that polls one feed, keeping the cursor as the daemon does. */
export function poller(url, { context = backendContext(), cursor = null, type = nnrss, ...options } = {}) {
  const backend = openBackend(type, { feeds: { kiln: url }, ...options }, context);
  return async () => {
    const changes = await changesOf(backend, "kiln", cursor);
    cursor = changes.cursor;
    return { ...changes, keys: changes.articles.map(({ key }) => key), last: changes.batches.at(-1), backend };
  };
}

/** Gives a function that serves a document as the feed, and polls it. */
export async function changingFeed() {
  const { origin, routes } = await feedSite({});
  const poll = poller(`${origin}/feed`);
  return async (document, headers = {}) => {
    routes["/feed"] = answer(200, headers, document);
    return { ...(await poll()), origin };
  };
}

/** The first poll of a document, with each article's overview and decoded message in `entries`. */
export async function readFeed(document, headers) {
  const changes = await (await changingFeed())(document, headers);
  const decode = async ({ raw, overview }) => {
    const { text, html, headers: fields } = await PostalMime.parse(raw);
    const names = fields.map(({ key }) => key);
    return { ...overview, text: text?.trim(), html: html?.trim(), names, raw: Buffer.from(raw).toString() };
  };
  return { ...changes, entries: await Promise.all(changes.articles.map(decode)) };
}
