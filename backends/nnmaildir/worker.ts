// What nnmaildir does in a worker thread.
export { makeFolder } from "../local/folders/durable.ts";
export { extendJournal } from "../local/folders/journal-file.ts";
export { planSync } from "./plan.ts";
export { readArticles, readMessages } from "./read-articles.ts";
export { surveyStore } from "./survey.ts";
export { acceptArticles, removeArticles, replaceArticle, setFlags } from "./write-articles.ts";
export { makeMaildir, moveMaildir, removeMaildir } from "./write-groups.ts";
