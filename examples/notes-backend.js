// A back end for tidings: each .txt file in a folder is an article of the group "notes", its first line the subject.
//
//   servers:
//     desk: { backend: ./notes-backend.js, directory: ~/Notes }

import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

/** @type {import("tidings/backend").BackendType<{ directory: string }>} */
export default {
  remote: false,
  options: ({ z, path }) => z.strictObject({ directory: path }),

  open({ directory }, { parseOverview, SourceError }) {
    async function read(file) {
      const text = await readFile(join(directory, file), "utf8");
      const subject = Buffer.from(text.split(/[\r\n]/, 1)[0]).toString("base64");
      const id = Buffer.from(file).toString("hex");
      return Buffer.from(
        `Subject: =?utf-8?B?${subject}?=\nMessage-ID: <${id}@notes.invalid>\n` +
          `Content-Type: text/plain; charset=utf-8\n\n${text}`,
      );
    }

    return {
      groups: async () => [{ name: "notes" }],

      // The cursor is the list of files that the daemon has been told of.
      async *changes(group, cursor, signal) {
        signal.throwIfAborted();
        if (group !== "notes") throw new SourceError("gone", `There is no group "${group}".`);
        const known = new Set(JSON.parse(cursor ?? "[]"));
        const files = new Set((await readdir(directory)).filter((file) => file.endsWith(".txt")).sort());
        const articles = [];
        for (const file of files) {
          if (!known.has(file)) articles.push({ key: file, overview: parseOverview(await read(file)) });
        }
        yield { articles, gone: [...known].filter((file) => !files.has(file)), cursor: JSON.stringify([...files]) };
      },

      article: (_group, { key }) => read(key),
      close: async () => {},
    };
  },
};
