import { asBuffer } from "../../formats/charset.ts";
import { messageOf } from "../../formats/errors.ts";
import { SourceError } from "../source-error.ts";
import type { Session } from "./session.ts";
import { isAbsent, linesOf, type Reply } from "./wire.ts";

const PIECE_BYTES = 64 * 1024;
/** INN passes on the 435 of its feeder. */
const DUPLICATE = /^435\b/;

/** RFC 3977, section 6.3.1. The pool may run this again on a new connection, but only until `committing` is called. */
export async function post(session: Session, message: Uint8Array, committing: () => void): Promise<void> {
  const invitation = await session.ask("POST");
  if (invitation.code !== 340) throw rejection(session, invitation);
  for (const piece of stuffed(asBuffer(message))) await session.upload(piece);
  committing();
  const verdict = await session.endUpload().catch((error: unknown) => {
    throw new SourceError("offline", messageOf(error), { cause: error });
  });
  if (verdict.code !== 240 && !DUPLICATE.test(verdict.text)) throw rejection(session, verdict);
}

function rejection(session: Session, reply: Reply): SourceError {
  return new SourceError("refused", session.refusal("the post", reply).message, { permanent: true });
}

/** Whole lines, with CRLF and with leading dots doubled. */
function* stuffed(message: Buffer): Generator<Buffer> {
  for (let start = 0, end = 0; start < message.length; start = end) {
    end = message.indexOf("\n", start + PIECE_BYTES) + 1 || message.length;
    const lines = message.toString("latin1", start, end).replace(/\n?$/, "\n");
    yield Buffer.from(lines.replace(/(^|\n)\./g, "$1..").replace(/\r?\n/g, "\r\n"), "latin1");
  }
}

/** Undefined if the server cannot tell: a post to a moderated group is mailed on, and leaves no trace. */
export async function wasPosted(session: Session, messageId: string, groups: string[]): Promise<boolean | undefined> {
  const found = await session.ask(`STAT ${messageId}`);
  if (found.code === 223) return true;
  if (!isAbsent(found)) return undefined;
  for (const name of groups) {
    const listed = await session.ask(`LIST ACTIVE ${name}`);
    if (listed.code !== 215 || (await linesOf(listed)).some((line) => /\sm\s*$/.test(line))) return undefined;
  }
  return false;
}
