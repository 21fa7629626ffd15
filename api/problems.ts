import { STATUS_CODES } from "node:http";
import { writeReasonOf } from "../backends/local/file-error.ts";
import { SourceError, type SourceFault } from "../backends/source-error.ts";
import { ConfigError } from "../config/file.ts";
import { Refusal, type RefusalReason } from "../daemon/refusal.ts";
import { StorageError, storageFaultOf } from "../daemon/store/faults.ts";
import { FormatError, messageOf } from "../formats/errors.ts";
import { printBytes } from "../formats/limits.ts";

/** RFC 9457. */
export interface Problem {
  type: "about:blank";
  title: string;
  status: number;
  detail: string;
}

const REFUSALS: Record<RefusalReason, number> = {
  invalid: 400,
  unknown: 404,
  conflict: 409,
  gone: 410,
  "too large": 413,
};
const SOURCE_FAULTS: Record<SourceFault, number> = { gone: 410, auth: 502, refused: 502, broken: 502, offline: 503 };

export function problem(status: number, detail: string): Problem {
  return { type: "about:blank", title: STATUS_CODES[status] ?? "Error", status, detail };
}

export function problemHeaders({ status }: Problem): Record<string, string> {
  return { "content-type": "application/problem+json", ...(status === 401 && { "www-authenticate": "Bearer" }) };
}

/** The whole response, for a connection that Express does not have. */
export function problemResponse(found: Problem): string {
  const body = JSON.stringify(found);
  const headers = { ...problemHeaders(found), "content-length": Buffer.byteLength(body), connection: "close" };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return `HTTP/1.1 ${found.status} ${found.title}\r\n${lines.join("")}\r\n${body}`;
}

export function problemOf(error: unknown): Problem {
  const message = messageOf(error);
  if (error instanceof Refusal) return problem(REFUSALS[error.reason], message);
  if (error instanceof SourceError) return problem(SOURCE_FAULTS[error.fault], message);
  if (error instanceof FormatError || error instanceof ConfigError) return problem(400, message);
  const fault = storageFaultOf(error);
  if (fault === "damaged")
    return problem(503, `${message} It is being set aside. "tidings status" then says what to do.`);
  if (error instanceof StorageError) return problem(507, message);
  if (fault === "full" || fault === "read-only")
    return problem(507, `A file cannot be written: ${writeReasonOf(error)}. ${message}`);

  // Express and its body parser put a status on what they refuse.
  const { status, limit } = Object(error) as { status?: unknown; limit?: unknown };
  if (status === 413) return problem(413, `The request's body is over the limit of ${printBytes(Number(limit))}.`);
  if (typeof status === "number" && status >= 400 && status < 500) {
    return problem(status, error instanceof SyntaxError ? `The body is not JSON: ${message}` : message);
  }
  return problem(500, `tidings failed: ${message}`);
}
