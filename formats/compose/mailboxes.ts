import { domainToASCII } from "node:url";
import { parseAuthor, type Mailbox } from "../address.ts";
import { excerpt, FormatError } from "../errors.ts";
import { limits } from "../limits.ts";
import { oneLine, valueOf, type Headers } from "./letter.ts";

const TOKEN = /=\?[^?\s]+\?[bq]\?[^?\s]*\?=|"(?:[^"\\]|\\.)*"|\([^()]*\)|<[^<>]*>|\[[^[\]]*\]|\\"|./gis;
const ATOM = String.raw`[^\s\p{C}"(),.:;<>@[\\\]]+`;
const ADDRESS = new RegExp(String.raw`^(${ATOM}(?:\.${ATOM})*|"[ !#-;=?-[\]-~]+")@([^@\s/\\?#%]+)$`, "u");
const DOMAIN = /^(?:[a-z\d][\w-]*(?:\.[a-z\d][\w-]*)*|\[[\w:.]+\])$/;
/** RFC 5321, section 4.5.3.1.3. */
const LONGEST_ADDRESS = 254;

export const RECIPIENT_HEADERS = ["to", "cc", "bcc"];

/** Cuts a list at its commas, and opens its groups (RFC 5322, section 3.4). */
function entriesOf(list: string): string[] {
  const entries: string[] = [];
  let entry = "";
  for (const [token] of list.slice(0, limits.draftHeaderChars).matchAll(TOKEN)) {
    if (token === "," || token === ";") entries.push(entry);
    const ends = token === "," || token === ";" || (token === ":" && !entry.includes("@"));
    entry = ends ? "" : entry + token;
  }
  return [...entries, entry].map((each) => each.trim()).filter((each) => each !== "");
}

/** An address as it goes over the wire, with its domain in ASCII. Undefined if it is none. */
export function wireAddress(address: string): string | undefined {
  const [, local, domain = ""] = (address.length <= LONGEST_ADDRESS && ADDRESS.exec(address)) || [];
  const ascii = /^[!-~]*$/.test(domain) ? domain.toLowerCase() : domainToASCII(domain);
  return local !== undefined && DOMAIN.test(ascii) ? `${local}@${ascii}` : undefined;
}

function mailboxOf(entry: string): Mailbox {
  const quoted = /^(?:.*<)?("[^"]+"@[^<>\s]+)>?$/.exec(entry)?.[1];
  const { name, address } = parseAuthor(entry);
  return { name: quoted === entry ? "" : name, address: quoted ?? address };
}

/** The addresses in someone else's header. What is no address is passed over. */
export function mailboxesIn(list: string): Mailbox[] {
  return entriesOf(list)
    .map(mailboxOf)
    .filter(({ address }) => address.includes("@"));
}

/** The addresses that the user wrote in a header. Anything doubtful is an error, so that nobody is left out unseen. */
export function checkedMailboxes(header: string, list: string): Mailbox[] {
  return entriesOf(list).map((entry) => {
    const { name, address: written } = mailboxOf(entry);
    const address = wireAddress(written);
    const rest = entry.replace(`<${written}>`, "").replaceAll(written, "");
    const isAlone = !/[@<>]/.test(rest.replace(/"(?:[^"\\]|\\.)*"|\([^()]*\)/g, ""));
    const isMarkedOff = entry.includes(`<${written}>`) || /^\s*(\(.*\))?$/.test(rest);
    if (address !== undefined && isAlone && isMarkedOff) return { name, address };
    const advice =
      'Write name@example.org or Name <name@example.org>, with commas between, and a name with a comma in "quotes".';
    throw new FormatError(`${excerpt(entry)} in "${header}" is not an address. ${advice}`);
  });
}

export function printMailbox({ name, address }: Mailbox): string {
  const phrase = oneLine(name);
  if (phrase === "") return oneLine(address);
  const quoted = /[()<>[\]:;@\\,."]/.test(phrase) ? `"${phrase.replace(/["\\]/g, "\\$&")}"` : phrase;
  return `${quoted} <${oneLine(address)}>`;
}

export function printMailboxes(mailboxes: Mailbox[]): string {
  return mailboxes.map(printMailbox).join(", ");
}

/** The same for two ways to write one address. */
export function addressKey(address: string): string {
  return (wireAddress(address) ?? address).toLowerCase();
}

export function recipientsOf(headers: Headers): Mailbox[] {
  return RECIPIENT_HEADERS.flatMap((name) => mailboxesIn(valueOf(headers, name)));
}

/** The groups of a Newsgroups or Followup-To header. */
export function newsgroupsIn(list: string): string[] {
  return [...new Set(list.split(/[\s,]+/).filter((name) => name !== ""))];
}
