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

const SECRET_NAME = /(key|token|secret|pass(word|wd)?|pwd|auth|sig(nature)?|session(_?id)?|credential)$/i;
const SECRET_VALUE = /^[\da-f]{32,}$/i;

export function holdsSecrets(address: string): boolean {
  return withoutSecrets(address) !== new URL(address).href;
}

/** Without its login, and without the values in its query that look like keys. The others tell feeds apart. */
export function withoutSecrets(address: string): string {
  const url = new URL(withoutLogin(address));
  const search = url.search.replace(/(?<=[?&;])([^=&;]*)=([^&;]+)/g, (whole, name: string, value: string) =>
    SECRET_NAME.test(name) || SECRET_VALUE.test(value) ? `${name}=HIDDEN` : whole,
  );
  if (search !== url.search) url.search = search;
  return url.href;
}
