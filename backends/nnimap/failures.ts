import type { ImapFlowError } from "imapflow";
import { limits, printBytes } from "../../formats/limits.ts";
import { loginError } from "../login.ts";
import { addressOf } from "../remote-options.ts";
import { withoutSecret } from "../secret.ts";
import { SourceError } from "../source-error.ts";
import type { ImapOptions } from "./options.ts";

/** Response codes (RFC 5530) by which a server says "not now". */
const BUSY = ["UNAVAILABLE", "INUSE"];
const LOGIN_ENDED = ["AUTHENTICATIONFAILED", "EXPIRED"];
const MISSING = ["NONEXISTENT", "TRYCREATE"];
const UNREACHABLE = /^(ECONNREFUSED|ENOTFOUND|EAI_|EHOST|ENET|EADDR)/;
const UNTRUSTED = /CERT|SIGNATURE|UNABLE_TO_|INVALID_CA/;
const SHOWN_CHARS = 300;

/** The server ended a session that had been open, so a new one may do better. */
export class SessionLost extends SourceError {
  constructor(message: string) {
    super("offline", message, { wholeServer: true });
  }
}

/** The server said no to one command, and the session goes on. */
export class CommandRefused extends SourceError {
  readonly code: string | undefined;

  constructor(message: string, { serverResponseCode: code, mailboxMissing }: ImapFlowError) {
    super(mailboxMissing || MISSING.includes(code ?? "") ? "gone" : "refused", message);
    this.code = code;
  }
}

/** Throws the error again, unless it says that the folder is not there. */
export function unlessGone(error: unknown): undefined {
  if (!(error instanceof SourceError && error.fault === "gone")) throw error;
}

export function timedOut(options: ImapOptions): SourceError {
  const advice = 'Check "port" and "tls", or raise "timeout".';
  return offline(`${addressOf(options)} timed out after ${options.timeout / 1000} s. ${advice}`);
}

/** The failure to report if imapflow has dropped the connection at our limit. */
export function overlongLine({ code }: ImapFlowError, options: ImapOptions): SourceError | undefined {
  const message = `${addressOf(options)} sent a line of more than ${printBytes(limits.imapLineBytes)}.`;
  return code === "LineTooLarge" ? new SourceError("broken", message) : undefined;
}

/** Why connecting, securing the connection or logging in failed. */
export function explainOpening(error: ImapFlowError, options: ImapOptions, secret?: string): SourceError {
  const [address, code, said] = [addressOf(options), String(error.code ?? ""), wordsOf(error, secret)];
  const unfit = (words: string): SourceError =>
    new SourceError("refused", `${address} ${words}`, { wholeServer: true });
  if (UNREACHABLE.test(code))
    return offline(`${address} cannot be reached (${code}). Check the network, "host" and "port".`);
  if (UNTRUSTED.test(code)) {
    const advice = `Check "host", or name the server's own authority in "ca".`;
    return unfit(`has a TLS certificate that cannot be trusted (${error.message}). ${advice}`);
  }
  if (error.tlsFailed && !code) return unfit(`does not offer STARTTLS, so no login was sent. Check "port" and "tls".`);
  const crowded = /too many .*connections/i.test(wordsOf(error));
  if (isBusy(error) || crowded || ["LIMIT", "SERVERBUG"].includes(error.serverResponseCode ?? ""))
    return offline(`${address} takes no login just now (${said}).`);
  if (error.authenticationFailed || error.message === "Unsupported authentication mechanism") {
    const suspect = options.tokenCommand ? 'what "tokenCommand" prints' : "the password";
    return loginError(`${address} refused the login (${said}). Check "user" and ${suspect}.`);
  }
  return (
    overlongLine(error, options) ??
    offline(`${address} did not start an IMAP session (${code || said}). Check "port" and "tls".`)
  );
}

/** Why a command failed. `action` completes "refused to". */
export function explainCommand(error: ImapFlowError, action: string, options: ImapOptions): SourceError {
  const [address, words] = [addressOf(options), wordsOf(error)];
  const answered = ["NO", "BAD"].includes(error.responseStatus ?? "") || error.serverResponseCode === "APPENDLIMIT";
  if (!answered || LOGIN_ENDED.includes(error.serverResponseCode ?? "") || /AccessTokenExpired/i.test(words))
    return new SessionLost(`The connection to ${address} ended when asked to ${action} (${words}).`);
  if (isBusy(error)) return new SourceError("offline", `${address} cannot ${action} just now (${words}).`);
  return new CommandRefused(`${address} refused to ${action} (${words}).`, error);
}

const offline = (message: string): SourceError => new SourceError("offline", message, { wholeServer: true });

const isBusy = (error: ImapFlowError): boolean =>
  BUSY.includes(error.serverResponseCode ?? "") || error.code === "ETHROTTLE";

/** The server's own words, without the timings by which Dovecot makes each error differ from the last. */
function wordsOf({ responseText, reason, message }: ImapFlowError, secret?: string): string {
  return withoutSecret(responseText ?? reason ?? message, secret)
    .slice(0, SHOWN_CHARS)
    .replace(/( \([\d.+ ]+ secs\))?\.?$/, "");
}
