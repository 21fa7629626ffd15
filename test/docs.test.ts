import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { loadConfig } from "../config/config.ts";
import { readConfigFile } from "../config/file.ts";
import { scratch, write } from "./support/scratch.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const PAGES = ["README.md", "CONTRIBUTING.md"].concat(
  readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).flatMap((name) =>
    name.endsWith(".md") ? `docs/${name}` : [],
  ),
);
const read = (path) => readFileSync(join(ROOT, path), "utf8");
const anchorsOf = (page) =>
  Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link leads to a file, and to a heading in it", () => {
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)).flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("every example of configuration loads", async () => {
  const folder = scratch();
  write(join(folder, "notes-backend.js"), read("examples/notes-backend.js"));
  const faults = [];
  for (const page of PAGES) {
    for (const [, yaml] of read(page).matchAll(/^```yaml\n([^]*?)^```/gm)) {
      // These name a certificate, or an identity, that the page takes for granted.
      if (yaml.includes("cert.pem")) continue;
      const given = yaml.startsWith("personalities:") ? "identities: { work: { address: ada@work.example } }\n" : "";
      const file = readConfigFile(write(join(folder, "config.yaml"), given + yaml));
      await loadConfig(file).catch((error) => faults.push(`${page}: ${error.message}`));
    }
  }
  expect(faults).toEqual([]);
});
