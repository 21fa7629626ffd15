import { parseAuthor, type Mailbox } from "../address.ts";
import type { Overview } from "../overview.ts";

const TOKEN = /"(?:[^"\\]|\\.)*"?|\([^()]*\)|<[^<>]*>|[^"(<,:;]+|./gs;

/** Those in To and Cc, or else the newsgroups. They are read one by one, since most callers want only the first. */
export function* recipientsOf({ to, cc, newsgroups }: Overview["extra"]): Generator<Mailbox, void> {
  if (to || cc) {
    yield* mailboxesIn(to ?? "");
    yield* mailboxesIn(cc ?? "");
  } else for (const address of newsgroups?.match(/[^\s,]+/g) ?? []) yield { name: "", address };
}

/** Most To headers start with a plain address, which needs no cutting into tokens. */
export function firstRecipient(extra: Overview["extra"]): Mailbox | undefined {
  const plain = /^(?:[\w. -]*<[\w.+-]+@[\w.-]+>|[\w.+-]+@[\w.-]+)(?=,|$)/.exec(extra.to ?? "")?.[0];
  return plain ? parseAuthor(plain) : (recipientsOf(extra).next().value ?? undefined);
}

function* mailboxesIn(header: string): Generator<Mailbox, void> {
  let [entry, hasAddress] = ["", false];
  for (const [token] of header.matchAll(TOKEN)) {
    // Decoding has left names such as `Doe, Jo <jo@example.org>` without quotes, so a comma counts after an address.
    if (token === ";" || (token === "," && (hasAddress || entry === ""))) {
      yield* mailboxesOf(entry);
      [entry, hasAddress] = ["", false];
    } else if (token === ":" && !hasAddress) entry = "";
    else if (entry !== "" || token.trim() !== "") {
      entry += token;
      hasAddress ||= /^<.|^[^"(].*@/s.test(token);
    }
  }
  yield* mailboxesOf(entry);
}

/** Local mail has addresses without a domain. */
function mailboxesOf(entry: string): Mailbox[] {
  if (/[@<("]/.test(entry)) return [parseAuthor(entry)];
  return entry.split(",").flatMap((name) => (name.trim() ? { name: "", address: name.trim() } : []));
}
