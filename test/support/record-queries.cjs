// Preloaded into a daemon, this notes every statement that any of its threads runs, in the file $QUERY_LOG.
const { appendFileSync } = require("node:fs");
const Database = require("better-sqlite3");

const statements = Object.getPrototypeOf(new Database(":memory:").prepare("SELECT 1"));
for (const name of ["run", "get", "all", "iterate"]) {
  const execute = statements[name];
  statements[name] = function (...values) {
    appendFileSync(process.env.QUERY_LOG, `${JSON.stringify([this.database.name, this.source])}\n`);
    return execute.apply(this, values);
  };
}
