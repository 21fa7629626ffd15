/** The absolute form of a reference, if that is an http or https URL. */
export function webUrl(reference: string | undefined, base?: string): string | undefined {
  if (!reference?.trim()) return undefined;
  const url = URL.parse(reference.trim(), base);
  return url?.protocol === "http:" || url?.protocol === "https:" ? url.href : undefined;
}

/** A feed's address as people write it: also `feed://host/`, `feed:https://host/` and a bare `example.org/feed`. */
export function feedUrl(written: string): string | undefined {
  const address = written
    .trim()
    .replace(/^feed:(?=https?:)/i, "")
    .replace(/^(feed|itpc|pcast):\/\//i, "http://");
  return webUrl(/^[\p{L}\d-]+(\.[\p{L}\d-]+)+(:\d+)?([/?]|$)/u.test(address) ? `https://${address}` : address);
}

export function withoutLogin(address: string): string {
  const url = new URL(address);
  url.username = url.password = "";
  return url.href;
}
