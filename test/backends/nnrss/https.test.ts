import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeCertificates } from "../../support/certificates.ts";
import { Daemon } from "../../support/daemon.ts";
import { channel } from "../../support/feeds.ts";
import { scratch } from "../../support/scratch.ts";
import { listen } from "../../support/servers.ts";

/** Syncs a feed whose certificate is for `names`. Node reads its authorities at start, so this takes a daemon. */
async function syncOverTls(names, { trusted }) {
  const cwd = scratch();
  makeCertificates({ cwd }, names);
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => readFileSync(join(cwd, name)));
  const port = await listen(createServer({ key, cert }, (_, reply) => reply.end(channel({ title: "Glaze" }))));
  const feeds = { kiln: `https://localhost:${port}/feed` };
  const daemon = new Daemon({ servers: { feeds: { backend: "nnrss", feeds } } });
  if (trusted) daemon.env.NODE_EXTRA_CA_CERTS = join(cwd, "ca.pem");
  const { errors } = await (await daemon.start()).sync();
  return { errors, articles: await daemon.articles("feeds:kiln") };
}

test("a feed is fetched over HTTPS", async () => {
  expect(await syncOverTls("DNS:localhost", { trusted: true })).toMatchObject({
    errors: [],
    articles: [{ subject: "Glaze" }],
  });
});

test.each([
  ["from an unknown authority", "DNS:localhost", false],
  ["for another host", "DNS:example.org", true],
])("a certificate %s is refused", async (_, names, trusted) => {
  const errors = [{ group: "feeds:kiln", message: expect.stringMatching(/certificate/) }];
  expect(await syncOverTls(names, { trusted })).toMatchObject({ errors, articles: [] });
});
