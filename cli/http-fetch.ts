import { request as httpRequest } from "node:http";
import type { Fetch } from "../client/client.ts";

/** Node's own fetch is slow to load, and gives up on a sync that takes over five minutes. */
export const httpFetch: Fetch = (url, { method, headers, body }) =>
  new Promise((resolve, reject) => {
    httpRequest(url, { method, headers, agent: false }, (response) => {
      const arrayBuffer = async (): Promise<ArrayBufferLike> =>
        new Uint8Array(Buffer.concat((await response.toArray()) as Buffer[])).buffer;
      resolve({ status: response.statusCode ?? 0, arrayBuffer });
    })
      .on("error", (error) =>
        reject(new Error(`The daemon at ${new URL(url).origin} did not answer: ${error.message}`)),
      )
      .end(body);
  });
