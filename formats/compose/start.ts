import { FormatError } from "../errors.ts";
import { compileFormat } from "../summary/format.ts";
import { addressAnswer, type Answer, type Circle } from "./addressing.ts";
import { returnedMessage } from "./bounce.ts";
import { isUsableId, prefixed, quoted, replySubject, threadingOf } from "./citing.ts";
import { oneLine, withoutEmpty, type Enclosure, type ForwardStyle, type Kind, type Letter } from "./letter.ts";
import { addressKey, mailboxesIn, printMailboxes } from "./mailboxes.ts";
import { forPassingOn, listIn, readOriginal, textIn, type Original } from "./original.ts";
import { anyPattern } from "./pattern.ts";

export interface Manners {
  replyPrefix: string;
  forwardPrefix: string;
  quotePrefix: string;
  /** A summary format, or the empty text for no such line. */
  attribution: string;
  /** Regexps. */
  ownAddresses: string[];
  ignoredAddresses: string[];
}

export interface Occasion {
  kind: Kind;
  quote: boolean;
  forwardAs: ForwardStyle;
  manners: Manners;
  /** Those of the identities. */
  addresses: string[];
  canPost: boolean;
}

export interface Source {
  original: Original;
  number: number;
  toAddress: string;
}

export interface Start extends Letter {
  files: Enclosure[];
}

const SHOWN_IN_FORWARD = ["From", "Date", "Subject", "To", "Cc", "Newsgroups"];
const COPIED_ADDRESSES = ["from", "to", "cc", "bcc", "reply-to", "mail-followup-to"];
const COPIED_TEXTS = ["subject", "in-reply-to", "references", "organization", "keywords"];

/** What a draft about these articles holds before personalities and the user have their say. */
export function startLetter(occasion: Occasion, sources: [Source, ...Source[]]): Start {
  const start = startOfKind(occasion, sources);
  return { ...start, headers: withoutEmpty(start.headers) };
}

function startOfKind(occasion: Occasion, sources: [Source, ...Source[]]): Start {
  const { kind } = occasion;
  const [{ original }] = sources;
  if (kind === "forward") return forward(occasion, sources);
  if (kind === "reply" || kind === "wide-reply" || kind === "followup") return answer(kind, occasion, sources);
  if (sources.length > 1) throw new FormatError(`A draft of the kind "${kind}" takes one article.`);
  if (kind === "retry") return retry(original);
  if (kind === "cancel" || kind === "supersede") return withdraw(kind, original, circleOf(occasion));
  return { headers: { subject: oneLine(original.overview.subject) }, body: "", files: [whole(original)] };
}

function circleOf({ addresses, manners, canPost }: Occasion): Circle {
  const [own, isAlsoOwn] = [new Set(addresses.map(addressKey)), anyPattern(manners.ownAddresses)];
  const isOwn = (address: string): boolean => own.has(addressKey(address)) || isAlsoOwn(address);
  return { isOwn, isIgnored: anyPattern(manners.ignoredAddresses), canPost };
}

function answer(kind: Answer, occasion: Occasion, sources: [Source, ...Source[]]): Start {
  const { replyPrefix, quotePrefix, attribution } = occasion.manners;
  const attribute = compileFormat(attribution && attribution.replace(/\n?$/, "\n"));
  const cite = ({ original: { overview, text }, number }: Source): string =>
    `${attribute({ overview, number })}${quoted(text, quotePrefix)}\n`;
  const headers = {
    ...addressAnswer(kind, sources, circleOf(occasion)),
    subject: replySubject(sources[0].original.overview.subject, replyPrefix),
    ...threadingOf(sources.map(({ original }) => original.overview)),
  };
  return { headers, body: occasion.quote ? sources.map(cite).join("") : "", files: [] };
}

function forward({ forwardAs, manners }: Occasion, sources: [Source, ...Source[]]): Start {
  const originals = sources.map(({ original }) => original);
  const headers = { subject: prefixed(sources[0].original.overview.subject, manners.forwardPrefix) };
  if (forwardAs !== "inline") return { headers, body: "", files: originals.map(whole) };
  return {
    headers,
    body: originals.map(inline).join(""),
    files: originals.flatMap(({ files }) => files.map(passedOn)),
  };
}

function passedOn(file: Enclosure): Enclosure {
  return file.contentType === "message/rfc822" ? { ...file, content: forPassingOn(file.content) } : file;
}

function inline(original: Original): string {
  const shown = SHOWN_IN_FORWARD.filter((name) => original.head.has(name.toLowerCase()));
  const head = shown.map((name) => `${name}: ${textIn(original, name.toLowerCase())}\n`).join("");
  return `\n------- Start of forwarded message -------\n${head}\n${original.text.trimEnd()}\n------- End of forwarded message -------\n`;
}

function whole({ raw, overview }: Original): Enclosure {
  const stem = Array.from(oneLine(overview.subject).replace(/[/\\]/g, "-")).slice(0, 60).join("");
  return { filename: `${stem || "message"}.eml`, contentType: "message/rfc822", content: forPassingOn(raw) };
}

function retry(bounce: Original): Start {
  const returned = returnedMessage(bounce.raw);
  if (!returned) throw new FormatError("This article does not hold a returned message, so there is nothing to retry.");
  return anew(readOriginal(returned));
}

function anew(original: Original): Start {
  const headers = Object.fromEntries([
    ...COPIED_ADDRESSES.map((name) => [name, printMailboxes(mailboxesIn(listIn(original, name)))] as const),
    ...COPIED_TEXTS.map((name) => [name, textIn(original, name)] as const),
  ]);
  return { headers, body: original.text, files: original.files };
}

/** RFC 5537, sections 5.3 and 5.4. */
function withdraw(kind: "cancel" | "supersede", original: Original, { isOwn }: Circle): Start {
  const { author, messageId } = original.overview;
  const newsgroups = textIn(original, "newsgroups");
  if (newsgroups === "" || !isUsableId(messageId))
    throw new FormatError(`This article was not posted to a newsgroup, so you cannot ${kind} it.`);
  if (!isOwn(author.address))
    throw new FormatError(`You can ${kind} only your own posts, and this one is from ${oneLine(author.address)}.`);
  const start = anew(original);
  if (kind === "supersede") {
    const news = { newsgroups, "followup-to": textIn(original, "followup-to"), supersedes: messageId };
    return { ...start, headers: { ...start.headers, to: "", cc: "", bcc: "", ...news } };
  }
  const control = `cancel ${messageId}`;
  const headers = { from: printMailboxes([author]), newsgroups, subject: `cmsg ${control}`, control };
  return { headers, body: "The author withdraws this article.\n", files: [] };
}
