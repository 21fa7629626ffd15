import { createHash, createHmac, randomUUID } from "node:crypto";
import { FormatError } from "../errors.ts";
import { valueOf, type Enclosure, type Headers, type Letter } from "./letter.ts";
import { addressKey, checkedMailboxes, RECIPIENT_HEADERS } from "./mailboxes.ts";
import { printBody } from "./print-body.ts";
import { printHeader } from "./print-head.ts";
import { withoutBcc } from "./without-bcc.ts";

export interface Envelope {
  from: string;
  to: string[];
}

export interface Outgoing extends Letter {
  files: Enclosure[];
  /** With `resend`, the first file is the message, and goes out as it is. */
  form: "letter" | "digest" | "resend";
  messageId: string;
  date: number;
  /** What the keys for cancelling posts are made from. */
  secret: string;
}

const NEVER_SENT = ["bcc", "gcc"];

/** Who sends the letter, and who gets it by mail. Throws if it cannot be sent as it is. */
export function envelopeOf(headers: Headers): Envelope {
  const addresses = (name: string): string[] =>
    checkedMailboxes(name, valueOf(headers, name)).map(({ address }) => address);
  const [from, ...others] = addresses("from");
  if (from === undefined || others.length > 0) throw new FormatError('"from" must hold one address.');
  const to = [...new Map(RECIPIENT_HEADERS.flatMap(addresses).map((each) => [addressKey(each), each])).values()];
  if (to.length === 0 && !headers.newsgroups)
    throw new FormatError('The draft is addressed to nobody. Fill in "to" or "newsgroups".');
  if (headers.newsgroups && !headers.subject) throw new FormatError("A post needs a subject.");
  return { from, to };
}

/** It tells nothing of this machine. */
export function newMessageId(from: string): string {
  return `<${randomUUID()}${from.slice(from.lastIndexOf("@"))}>`;
}

/** The message as it is sent, with LF line ends. */
export function printMessage(outgoing: Outgoing): Buffer {
  const { headers, body, form, messageId, date } = outgoing;
  const files = outgoing.files.map(withoutBcc);
  const stamp = { date: new Date(date).toUTCString().replace("GMT", "+0000"), "message-id": messageId };
  const pieces =
    form === "resend"
      ? resent({ ...headers, ...stamp }, files[0])
      : [
          printHead({ ...headers, ...stamp, ...cancelHeaders(outgoing), "mime-version": "1.0" }),
          ...printBody(body, files, form === "digest"),
        ];
  return Buffer.concat(pieces.map((piece) => (typeof piece === "string" ? Buffer.from(piece) : piece)));
}

function printHead(headers: Headers): string {
  const sent = Object.entries(headers).filter(([name, value]) => value !== "" && !NEVER_SENT.includes(name));
  return sent.map(([name, value]) => printHeader(name, value)).join("");
}

/** RFC 5322, section 3.6.6. */
function resent(headers: Headers, message: Enclosure | undefined): (string | Uint8Array)[] {
  if (!message || headers.newsgroups) throw new FormatError("Only a whole message can be resent, and only by mail.");
  const block = ["from", "to", "cc", "date", "message-id"].map(
    (name) => [`resent-${name}`, valueOf(headers, name)] as const,
  );
  return [printHead(Object.fromEntries(block)), message.content];
}

/** RFC 8315: a post carries a lock, and whatever withdraws it carries the key. */
function cancelHeaders({ headers, messageId, secret }: Outgoing): Headers {
  if (!headers.newsgroups) return {};
  const keyFor = (id: string): string => createHmac("sha256", secret).update(id).digest("base64");
  const withdrawn = headers.supersedes ?? headers.control?.replace(/^cancel /, "");
  return {
    "cancel-lock": `sha256:${createHash("sha256").update(keyFor(messageId)).digest("base64")}`,
    "cancel-key": withdrawn ? `sha256:${keyFor(withdrawn)}` : "",
  };
}
