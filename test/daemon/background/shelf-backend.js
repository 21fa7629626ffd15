import { readFileSync, writeFileSync } from "node:fs";

/** A remote source that holds marks. All of it is in one JSON file: `{ marks: { KEY: [...] }, down, readOnly }`. */
export default {
  remote: true,
  options: ({ z, path }) => z.strictObject({ file: path }),
  open({ file }, { SourceError, parseOverview }) {
    const raw = (key) => Buffer.from(`Subject: On ${key}\nMessage-ID: <${key}@example.org>\n\nWords on ${key}.\n`);
    const read = () => {
      const shelf = JSON.parse(readFileSync(file, "utf8"));
      if (shelf.down) throw new SourceError("offline", "The shelf is out of reach.", { wholeServer: true });
      return shelf;
    };
    return {
      groups: async () => (read().unlisted ? [] : [{ name: "top" }]),
      async *changes() {
        const article = ([key, marks]) => ({ key, marks, overview: parseOverview(raw(key)) });
        yield { cursor: "all", articles: Object.entries(read().marks).map(article) };
      },
      async article(_group, { key }) {
        if (read().unlisted) throw new SourceError("gone", "The shelf is gone.");
        return raw(key);
      },
      async setMarks(_group, orders) {
        const shelf = read();
        if (shelf.readOnly) throw new SourceError("refused", "The shelf is read-only.");
        for (const { article, add, remove } of orders)
          shelf.marks[article.key] = [...new Set(shelf.marks[article.key].concat(add))].filter(
            (m) => !remove.includes(m),
          );
        writeFileSync(file, JSON.stringify(shelf));
        return orders.map(({ article: { key } }) => ({ key, marks: shelf.marks[key] }));
      },
      async close() {},
    };
  },
};
