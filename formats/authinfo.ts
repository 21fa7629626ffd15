export interface AuthinfoEntry {
  machine: string;
  /** A number or the name of a service. */
  port?: string;
  user?: string;
  password?: string;
}

const FIELDS = new Map<string, "port" | "user" | "password">([
  ["port", "port"],
  ["protocol", "port"],
  ["login", "user"],
  ["user", "user"],
  ["password", "password"],
]);

/** A comment, a macro up to its empty line, `default`, or a keyword with its value, which may be quoted. */
const ITEM =
  /#.*|macdef\s[^]*?(?:\n\s*\n|$)|(default)(?!\S)|(?<!\S)(\S+)\s+(?:"((?:[^"\\\n]|\\.)*)"|'([^'\n]*)'|(\S+))(?!\S)/gi;

/**
 * Reads an .authinfo or .netrc file. The `default` entry is left out: its password was not meant for any one
 * server, so it is sent to none.
 */
export function parseAuthinfo(text: string): AuthinfoEntry[] {
  const entries: AuthinfoEntry[] = [];
  let entry: AuthinfoEntry | undefined;
  for (const [, fallback, word = "", doubleQuoted, singleQuoted, bare] of text.matchAll(ITEM)) {
    const keyword = word.toLowerCase();
    const value = doubleQuoted?.replace(/\\(.)/g, "$1") ?? singleQuoted ?? bare ?? "";
    const field = FIELDS.get(keyword);
    if (fallback) entry = undefined;
    else if (keyword === "machine" || keyword === "host") entries.push((entry = { machine: value }));
    else if (entry && field) entry[field] = value;
  }
  return entries;
}

/** The first entry for a host that names one of `ports`, or else the first that names no port. */
export function findEntry(
  entries: readonly AuthinfoEntry[],
  wanted: { host: string; ports: readonly string[]; user?: string },
): AuthinfoEntry | undefined {
  const candidates = entries
    .filter(({ machine }) => machine.toLowerCase() === wanted.host.toLowerCase())
    .filter(({ user }) => user === undefined || wanted.user === undefined || user === wanted.user);
  return (
    candidates.find(({ port }) => port !== undefined && wanted.ports.includes(port.toLowerCase())) ??
    candidates.find(({ port }) => port === undefined)
  );
}
