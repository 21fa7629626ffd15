import { expect, test } from "vitest";
import { Daemon } from "../support/daemon.ts";
import { newsServer } from "../support/news-server.ts";
import { reader, state } from "./greader/client.ts";
import { LISTENING, loggedIn } from "./nntp/client.ts";

test("a body that is out of reach is an error over NNTP, and an item that comes later in a stream", async () => {
  const news = await newsServer();
  news.add("craft.pottery", "a", "b");
  const daemon = await Daemon.synced({ news: news.config }, { ...LISTENING, prefetch: 0 });
  const [nntp, google] = [await loggedIn(daemon), await reader(daemon)];
  await nntp.ask("GROUP news.craft.pottery");
  expect(await nntp.block("BODY 1")).toEqual(["Words on a."]);

  await news.stop();
  expect(await nntp.code("BODY 2")).toBe(403);
  expect(await nntp.block("HDR Subject 1-")).toEqual(["1 On a", "2 On b"]);
  expect(await google.names(state("reading-list"))).toBe("a");

  await news.start();
  await daemon.sync();
  expect(await google.names(state("reading-list"))).toBe("b a");
});
