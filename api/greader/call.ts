import type { Parts } from "../../daemon/parts.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { wholeNumber } from "../inputs.ts";
import { checked, Reply } from "../route.ts";

export interface Call {
  parts: Parts;
  /** The query's fields and the body's together: clients put them in either. */
  form: URLSearchParams;
  body: Uint8Array;
  /** What follows the endpoint's own path, decoded. */
  rest: string;
}

export type Endpoint = (call: Call) => Reply | Promise<Reply>;

/** By path. Those that change anything take only POST, and no read-only token. */
export interface Endpoints {
  reading?: Record<string, Endpoint>;
  changing?: Record<string, Endpoint>;
}

export function plain(text: string, status = 200): Reply {
  return new Reply(status, Buffer.from(text), { "content-type": "text/plain; charset=utf-8" });
}

export const OK = plain("OK");

export function required(form: URLSearchParams, name: string): string {
  const value = form.get(name);
  if (!value) throw new Refusal("invalid", `The field "${name}" is missing.`);
  return value;
}

/** Clients send 0 or nothing for a field that they do not use. */
export function wholeField(form: URLSearchParams, name: string): number | undefined {
  return checked(`field "${name}"`, wholeNumber, form.get(name) || "0") || undefined;
}

/** In milliseconds. Clients send seconds, milliseconds or microseconds, which their size tells apart. */
export function timeField(form: URLSearchParams, name: string): number | undefined {
  const time = Number(form.get(name));
  if (!Number.isFinite(time)) throw new Refusal("invalid", `The field "${name}" must be a Unix time.`);
  if (time <= 0) return undefined;
  return Math.floor(time < 1e11 ? time * 1000 : time < 1e14 ? time : time / 1000);
}
