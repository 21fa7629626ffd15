import { STATUS_CODES } from "node:http";
import { codeOf, FormatError, messageOf } from "../../formats/errors.ts";
import { SourceError } from "../source-error.ts";

const CAUSES: Record<string, string> = {
  ENOTFOUND: "no such host is known. Check the URL and the network",
  EAI_AGAIN: "the host's name cannot be looked up. Check the network",
  NOT_TLS: "the server does not speak it on this port; try http://",
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was cut off",
  ETIMEDOUT: "the host did not answer in time",
};

/** A URL fit for a message. The login and the query are left out, since either can hold a secret. */
export function shown(url: string): string {
  const { origin, pathname, search } = new URL(url);
  return `${origin}${pathname.slice(0, 200)}${search && "?…"}`;
}

export function failureAt(url: string, error: unknown): SourceError {
  if (error instanceof SourceError) return error;
  if (error instanceof FormatError) {
    return new SourceError("broken", `The reply from ${shown(url)} cannot be read as a feed: ${error.message}.`);
  }
  // A failed handshake has OpenSSL's reason only in its message.
  const code = messageOf(error).includes("wrong version number") ? "NOT_TLS" : (codeOf(error) ?? "");
  const cause = CAUSES[code] ?? (messageOf(error).trim() || code);
  const what = /CERT|SSL|TLS|SIGNATURE|EPROTO/.test(code) ? `TLS failed (${cause})` : cause;
  return new SourceError("offline", `Cannot fetch ${shown(url)}: ${what}.`, { cause: error });
}

export function refusalAt(url: string, status: number, sentLogin: boolean, retryAt?: number): SourceError {
  const answer = `${shown(url)} answered ${`${status} ${STATUS_CODES[status] ?? ""}`.trim()}.`;
  if (status === 401) {
    const advice = sentLogin
      ? "Check the login in the feed's URL."
      : "Put a login in the URL: https://user:password@host/.";
    return new SourceError("auth", `${answer} ${advice}`);
  }
  if (status === 410) {
    const advice = "The feed has ended and is no longer polled. Its articles are kept.";
    return new SourceError("gone", `${answer} ${advice}`, { permanent: true });
  }
  if (status === 404) return new SourceError("refused", `${answer} Check whether the feed has moved.`);
  if (retryAt === undefined) return new SourceError("refused", answer);
  return new SourceError("refused", `${answer} It asks for no requests before ${new Date(retryAt).toISOString()}.`, {
    retryAt,
  });
}
