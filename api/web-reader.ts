import { fileURLToPath } from "node:url";
import express, { type RequestHandler } from "express";

// An article's frame inherits this policy and narrows it. Remote images are allowed here only so that it can allow them.
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data: http: https:",
  "frame-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

/** The web reader's files. They hold nothing of the user's, so they need no token. */
export const webReader: RequestHandler = express.static(fileURLToPath(new URL("../web", import.meta.url)), {
  redirect: false,
  setHeaders: (response) =>
    response.set({
      "cache-control": "no-cache",
      "content-security-policy": POLICY,
      "referrer-policy": "no-referrer",
      "x-content-type-options": "nosniff",
    }),
});
