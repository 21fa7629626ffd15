import { unescape } from "node:querystring";
import type { Mailbox } from "../address.ts";
import { oneLine, type Headers } from "./letter.ts";
import { addressKey, mailboxesIn, newsgroupsIn, printMailboxes } from "./mailboxes.ts";
import { listIn, type Original } from "./original.ts";

export type Answer = "reply" | "wide-reply" | "followup";

export interface Circle {
  isOwn: (address: string) => boolean;
  isIgnored: (address: string) => boolean;
  /** There is a news server to post to. */
  canPost: boolean;
}

export interface Answered {
  original: Original;
  /** Its group's `to-address`. */
  toAddress: string;
}

interface Audience {
  to?: Mailbox[];
  cc?: Mailbox[];
  newsgroups?: string[];
}

/** To, Cc and Newsgroups of an answer to one article or several. */
export function addressAnswer(kind: Answer, answered: Answered[], circle: Circle): Headers {
  const audiences = answered.map((each) => audienceOf(kind, each, circle));
  const seen = new Set<string>();
  const isNew = ({ address }: Mailbox): boolean => seen.size < seen.add(addressKey(address)).size;
  const gather = (field: "to" | "cc"): Mailbox[] =>
    audiences.flatMap((audience) => audience[field] ?? []).filter(({ address }) => !circle.isIgnored(address));
  const others = (field: "to" | "cc"): Mailbox[] =>
    gather(field).filter((mailbox) => !circle.isOwn(mailbox.address) && isNew(mailbox));

  const [to, cc] = [others("to"), others("cc")];
  const newsgroups = [...new Set(audiences.flatMap((audience) => audience.newsgroups ?? []))];
  // With nobody else, it answers a note to oneself.
  if (to.length === 0) to.push(...(cc.length > 0 ? cc.splice(0, 1) : gather("to").slice(0, 1)));
  return { to: printMailboxes(to), cc: printMailboxes(cc), newsgroups: oneLine(newsgroups.join(",")) };
}

function audienceOf(kind: Answer, { original, toAddress }: Answered, circle: Circle): Audience {
  const mailboxes = (name: string): Mailbox[] => mailboxesIn(listIn(original, name));
  const { author } = original.overview;
  const authors = mailboxes("from").length > 1 ? mailboxes("from") : author.address.includes("@") ? [author] : [];
  // Answering one's own message goes on writing to the same people.
  const continued = circle.isOwn(author.address) ? mailboxes("to") : [];
  const to = firstFilled(continued, mailboxes("mail-reply-to"), mailboxes("reply-to"), authors);
  if (kind === "reply") return { to };

  const followupTo = newsgroupsIn(listIn(original, "followup-to"));
  if (kind === "followup" && followupTo.some((name) => name.toLowerCase() === "poster")) return { to };
  if (toAddress !== "") return { to: mailboxesIn(toAddress) };
  const newsgroups = firstFilled(followupTo, newsgroupsIn(listIn(original, "newsgroups")));
  if (kind === "followup" && circle.canPost && newsgroups.length > 0) return { newsgroups };

  const list = listPost(original);
  const asked = firstFilled(mailboxes("mail-followup-to"), kind === "followup" ? list : []);
  return asked.length > 0 ? { to: asked } : { to, cc: [...mailboxes("to"), ...mailboxes("cc"), ...list] };
}

/** RFC 2369, section 3.4. */
function listPost(original: Original): Mailbox[] {
  const address = /<\s*mailto:([^?>]+)/i.exec(listIn(original, "list-post"))?.[1] ?? "";
  return mailboxesIn(oneLine(unescape(address))).slice(0, 1);
}

function firstFilled<Item>(...lists: Item[][]): Item[] {
  return lists.find((list) => list.length > 0) ?? [];
}
