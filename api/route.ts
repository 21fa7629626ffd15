import type { z } from "zod";
import { Refusal } from "../daemon/refusal.ts";
import { complaintsOf, printComplaint } from "../formats/complaints.ts";

/** A reply other than a 200 with JSON. */
export class Reply {
  readonly status: number;
  readonly body: unknown;
  readonly headers: Record<string, string>;

  /** Bytes, or an async generator of them, are sent as they are, under the `content-type` in `headers`; anything else as JSON. */
  constructor(status: number, body?: unknown, headers: Record<string, string> = {}) {
    this.status = status;
    this.body = body;
    this.headers = headers;
  }
}

export interface Spec<Query = unknown, Body = unknown, Result = unknown> {
  summary: string;
  /** It needs no token. */
  open?: boolean;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** The media type of a request body that is not JSON. The handler gets it as `bytes`. */
  accepts?: string;
  /** The most that such a body may hold, if not the usual for its type. */
  mostBytes?: number;
  reply?: z.ZodType<Result>;
  /** The media type of a reply that is not JSON. */
  produces?: string;
  /** The statuses of success, if not only 200. */
  statuses?: number[];
}

export interface Route {
  method: "get" | "put" | "post" | "patch" | "delete";
  path: string;
  spec: Spec;
  handle(request: { params: object; query: unknown; body: unknown }): Promise<Reply>;
}

type ParamNames<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParamNames<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

export interface Request<Line, Query, Body> {
  params: Record<ParamNames<Line>, string>;
  query: Query;
  body: Body;
  bytes: Uint8Array;
}

/** Declares a route. Its schemas check what comes in, type the handler, and make the OpenAPI document. */
export function route<
  Line extends `${"GET" | "PUT" | "POST" | "PATCH" | "DELETE"} /${string}`,
  Query,
  Body,
  Result = never,
>(
  line: Line,
  spec: Spec<Query, Body, Result>,
  handler: (request: Request<Line, Query, Body>) => NoInfer<Result> | Reply | Promise<NoInfer<Result> | Reply>,
): Route {
  const [method = "", path = ""] = line.split(" ");
  return {
    method: method.toLowerCase() as Route["method"],
    path,
    spec,
    async handle({ params, query, body }) {
      const result = await handler({
        params: params as Record<ParamNames<Line>, string>,
        query: (spec.query && checked("query", spec.query, query)) as Query,
        body: (spec.body && checked("body", spec.body, body ?? {})) as Body,
        bytes: body instanceof Uint8Array ? body : new Uint8Array(),
      });
      return result instanceof Reply ? result : new Reply(200, result);
    },
  };
}

export function checked<Value>(part: string, schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new Refusal("invalid", `Bad ${part}: ${complaintsOf(result.error).slice(0, 5).map(printComplaint).join("; ")}`);
}
