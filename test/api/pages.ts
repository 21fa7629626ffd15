import { site } from "../support/servers.ts";

/** Serves bodies by their path, and gives the origin. */
export function servePages(pages) {
  return site(({ url }, reply) => reply.writeHead(url in pages ? 200 : 404).end(pages[url]));
}
