import { createHmac } from "node:crypto";
import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { version } from "../../config/version.ts";
import type { Webhook } from "../../config/webhooks.ts";
import { codeOf } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import type { Clock } from "../clock.ts";
import type { Delivery } from "../store/deliveries.ts";

/** Sends a delivery once, and gives the cause if that fails. Of the URL it names only the host: a path can be secret. */
export async function post(
  { url, secret }: Webhook,
  { uuid, body }: Delivery,
  clock: Clock,
  signal: AbortSignal,
): Promise<string | null> {
  const { host, protocol } = new URL(url);
  const timestamp = Math.floor(clock.now() / 1000);
  const headers = {
    "content-type": "application/json",
    "user-agent": `tidings/${version}`,
    "tidings-delivery": uuid,
    "tidings-timestamp": timestamp,
    "tidings-signature": `sha256=${createHmac("sha256", secret).update(`${uuid}.${timestamp}.${body}`).digest("hex")}`,
  };
  let cancelTimeout = (): void => {};
  try {
    const request = (protocol === "https:" ? httpsRequest : httpRequest)(url, {
      method: "POST",
      headers,
      signal,
      agent: false,
    });
    cancelTimeout = clock.after(limits.webhookSeconds * 1000, () =>
      request.destroy(Object.assign(new Error(), { code: `no answer in ${limits.webhookSeconds} s` })),
    );
    const [response] = (await once(request.on("error", () => {}).end(body), "response")) as [IncomingMessage];
    response.destroy();
    const { statusCode: status = 0 } = response;
    if (status >= 200 && status < 300) return null;
    return `${host} answered ${status}${status < 400 ? ", and redirects are not followed" : ""}`;
  } catch (error) {
    return `Cannot reach ${host}: ${codeOf(error) ?? "the request failed"}`;
  } finally {
    cancelTimeout();
  }
}
