// Prints the milliseconds that `defineDialect` and the tokens of a text take in a new process.
const [library, json] = process.argv.slice(2);
const { defineDialect, Tokenizer } = await import(library);
const { patterns, text } = JSON.parse(json);
const rules = patterns.map(({ source, ...rule }) => ({ ...rule, match: new RegExp(source) }));
const start = performance.now();
const t = new Tokenizer(text, { dialect: defineDialect(rules) });
while (!t.atEnd()) t.nextToken();
console.log(performance.now() - start);
