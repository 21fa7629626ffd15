import { spawn } from "node:child_process";
import { once } from "node:events";
import { open } from "node:fs/promises";
import { SourceError } from "../../backends/source-error.ts";
import { oneLine } from "../../formats/compose/letter.ts";
import { excerpt } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import type { Handover } from "./smtp.ts";

/** EX_TEMPFAIL of sysexits.h. */
const TRY_LATER = 75;
/** A shell reports a death by signal as a status above this. */
const KILLED = 128;
const WORDS_CHARS = 500;
/** Where its domain is local, some mailers run `|program`, write to `/file` and read `:include:file`. */
const NOT_A_MAILBOX = /^[" ]*([|/]|:include:)/i;

/** Addresses are arguments, never part of the command. */
export async function sendBySendmail(command: string, { file, envelope, committing, signal }: Handover): Promise<void> {
  const risky = [envelope.from, ...envelope.to].find((address) => NOT_A_MAILBOX.test(address));
  if (risky !== undefined) {
    const message = `${excerpt(risky)} is not given to sendmail, which could take it for a program or a file.`;
    throw new SourceError("refused", message, { permanent: true });
  }
  // The file itself is its input: from a pipe, it would send half a message if the daemon were killed.
  const input = await open(file);
  try {
    signal.throwIfAborted();
    committing();
    const args = ["-c", `${command} "$@"`, "sendmail", "-i", "-f", envelope.from, "--", ...envelope.to];
    const child = spawn("/bin/sh", args, {
      stdio: [input.fd, "ignore", "pipe"],
      signal,
      timeout: limits.sendmailSeconds * 1000,
    });
    let words = "";
    const stderr = child.stderr
      ?.setEncoding("utf8")
      .on("data", (text: string) => (words = (words + text).slice(-WORDS_CHARS)));
    const [status] = (await once(child, "exit")) as [number | null];
    // A sendmail that delivers in the background keeps the pipe open.
    if (status !== 0 && stderr?.readable)
      await once(stderr, "end", { signal: AbortSignal.timeout(1000) }).catch(() => {});
    if (status === 0) return;
    if (status === null || status > KILLED) throw new SourceError("offline", "The sendmail command was killed.");
    const message = `The sendmail command failed with status ${status}: ${JSON.stringify(oneLine(words))}.`;
    throw new SourceError("refused", message, { permanent: status !== TRY_LATER });
  } finally {
    await input.close();
  }
}
