const PROTOCOLS = new Set(["http:", "https:", "ftp:", "mailto:", "news:", "nntp:"]);

/** A URL that is safe to follow. A relative one needs a base, or a browser would aim it at the daemon. */
export function absoluteUrl(text: string, base?: string): URL | undefined {
  const written = base === undefined ? text.trim().replace(/^\/\//, "https://") : text;
  const url = URL.parse(written, base);
  return url && PROTOCOLS.has(url.protocol) ? url : undefined;
}
