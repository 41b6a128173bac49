// Random edits, made both to a document and to a plain model of it.
import fc from "fast-check";
import { parse, parseDocument } from "lookingat/textproto";
import { expect, test } from "vitest";
import { forAll } from "../../support/helpers.js";
import { documents } from "../../support/texts.js";

const isMessage = (value) => Object.getPrototypeOf(value) === Object.prototype;

/** A value of the model: `{ name, value }` or `{ name, nodes }`, with the comments that it owns. */
function nodeOf(name, value, comments = []) {
  if (!isMessage(value)) return { name, value, comments };
  const nodes = Object.entries(value).flatMap(([key, all]) =>
    [all].flat().map((v) => nodeOf(key, v)),
  );
  return { name, nodes, comments };
}

/** The model of some fields. A list is opened out, and its own comments are left out. */
function nodesOf(fields) {
  return fields.flatMap(
    ({ name, kind, value, fields: inner, leadingComments, trailingComment }) => {
      if (kind === "list") return nodesOf(inner);
      const comments = [...leadingComments, ...(trailingComment ? [trailingComment] : [])];
      return kind === "message"
        ? { name, nodes: nodesOf(inner), comments }
        : { name, value, comments };
    },
  );
}

const named = (nodes, name) => nodes.filter((node) => node.name === name);
const plainOf = ({ value, nodes }) =>
  nodes
    ? Object.fromEntries(nodes.map(({ name }) => [name, named(nodes, name).map(plainOf)]))
    : value;

/** For each comment, the path of the value that owns it. */
function ownersOf(nodes, path = "") {
  return nodes.flatMap((node) => {
    const own = `${path}.${node.name}[${named(nodes, node.name).indexOf(node)}]`;
    return [...node.comments.map((comment) => [comment, own]), ...ownersOf(node.nodes ?? [], own)];
  });
}

/** Each message of the model, with its path. */
function messagesOf(nodes, path = []) {
  const inner = nodes.filter((node) => node.nodes);
  const pathOf = (node) => [...path, node.name, named(nodes, node.name).indexOf(node)];
  return [[nodes, path], ...inner.flatMap((node) => messagesOf(node.nodes, pathOf(node)))];
}

/** Makes an edit to both. Gives the nodes whose comments it may drop or hand on. */
function apply(doc, root, { method, choices, name, value, all }, step) {
  const pick = (items, turn) => items[choices[turn] % items.length];
  const [nodes, path] = pick(messagesOf(root), 0);
  const node = pick(nodes, 1);
  if (method === "append" || !node) {
    doc.append([...path, name], value);
    nodes.push(nodeOf(name, value));
    return [];
  }
  const siblings = named(nodes, node.name);
  const [field, own] = [
    [...path, node.name],
    [...path, node.name, siblings.indexOf(node)],
  ];
  const at = nodes.indexOf(node);
  const setAll = (values) =>
    nodes.splice(0, nodes.length, ...nodes.filter((n) => !siblings.includes(n)), ...values);
  const isAlike = (other) => !!other.nodes === !!node.nodes;
  if (method === "delete") {
    doc.delete(own);
    nodes.splice(at, 1);
  } else if (method === "setAll") {
    doc.set(field, all);
    setAll(all.map((item) => nodeOf(node.name, item)));
  } else if (method === "reorder") {
    const kept = siblings.toReversed().filter((_, i) => i !== choices[2] % 4);
    const values = doc.getAll(field);
    doc.set(
      field,
      kept.map((item) => values[siblings.indexOf(item)]),
    );
    setAll(kept);
    // Equal values cannot be told apart, and a list cannot hold two kinds.
    const spelt = siblings.map((item) =>
      JSON.stringify(plainOf(item), (_, v) => (v && isMessage(v) ? Object.entries(v).sort() : v)),
    );
    if (new Set(spelt).size < spelt.length || !siblings.every(isAlike)) return kept;
  } else if (method === "setComments") {
    node.comments = [`# above ${step}`, `# beside ${step}`];
    doc.setComments(own, { leading: node.comments[0], trailing: node.comments[1] });
  } else if (method === "rename" && named(nodes, name).length === 0) {
    doc.rename(field, name);
    for (const sibling of siblings) sibling.name = name;
  } else if (method.startsWith("move")) {
    const [from, fromPath] = pick(messagesOf(root), 2);
    const moved = pick(from, 3);
    const isAround = messagesOf(moved?.nodes ?? []).some(([inner]) => inner === nodes);
    if (!moved || moved === node || isAround) return [];
    const fits =
      moved.name === node.name
        ? isAlike(moved)
        : named(nodes, moved.name).every((n) => n === moved);
    if (!fits) return [];
    doc[method]([...fromPath, moved.name, named(from, moved.name).indexOf(moved)], own);
    from.splice(from.indexOf(moved), 1);
    nodes.splice(nodes.indexOf(node) + (method === "moveAfter" ? 1 : 0), 0, moved);
  } else if (method !== "rename" && isAlike(nodeOf(name, value))) {
    doc[method](own, value);
    const fresh = nodeOf(node.name, value, method === "set" ? node.comments : []);
    nodes.splice(method === "insertAfter" ? at + 1 : at, method === "set" ? 1 : 0, fresh);
  }
  return [];
}

const values = fc.constantFrom(1, -2.5, "s#", true, {}, { a: [1, 2] }, { b: { c_1: "x-" } });
const METHODS = "set setAll reorder append delete insertBefore insertAfter moveBefore moveAfter";
const edit = fc.record({
  method: fc.constantFrom(...METHODS.split(" "), "rename", "setComments"),
  choices: fc.array(fc.nat(), { minLength: 4, maxLength: 4 }),
  name: fc.constantFrom("a", "b", "c_1", "7", "[p.ext]", "fresh"),
  value: values,
  all: fc.array(values, { maxLength: 3 }),
});

test("random edits give the model's value, and no comment changes its owner", () => {
  const holds = (text, edits) => {
    const doc = parseDocument(text);
    for (const [step, change] of edits.entries()) {
      const model = nodesOf(parseDocument(String(doc)).fields);
      const unsure = ownersOf(apply(doc, model, change, step)).map(([comment]) => comment);
      const result = nodesOf(parseDocument(String(doc)).fields);
      expect(plainOf({ nodes: result })).toEqual(plainOf({ nodes: model }));
      for (const [name, all] of Object.entries(parse(String(doc)))) {
        expect(doc.getAll([name])).toEqual([all].flat());
      }
      const owners = new Map(ownersOf(result));
      for (const [comment, owner] of ownersOf(model)) {
        if (!unsure.includes(comment)) expect(owners.get(comment), comment).toBe(owner);
      }
    }
  };
  forAll([documents, fc.array(edit, { maxLength: 8 })], holds, Number(process.env.RUNS ?? 1500));
});
