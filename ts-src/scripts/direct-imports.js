// The sources enter a folder through its index, which loads the whole folder and every library
// that it uses. What is built imports each name from its own file, so that a command loads only
// what it needs, and the package's declarations mention only the types that the library shows.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";

const declaration = /^export (?:(?:declare|abstract|async) )*[a-z]+\*? ([\w$]+)/gm;
const fromIndex = /^(import|export)( type)? \{([^}]*)\} from "(\.[^"]*\/index\.js)";/gm;

/** Gives a function that rewrites a file's text. `extension` is what `.js` in an import stands for. */
export function directImports(extension) {
  const known = new Map();

  /** By name, the file that declares each export of a module. */
  function ownersOf(module) {
    if (!known.has(module)) {
      const text = readFileSync(module.replace(/\.js$/, extension), "utf8");
      const own = [...text.matchAll(declaration)].map(([, name]) => [name, module]);
      const passedOn = [...text.matchAll(/^export \* from "(\..*)";/gm)].flatMap(([, path]) => [
        ...ownersOf(resolve(dirname(module), path)),
      ]);
      known.set(module, new Map([...passedOn, ...own]));
    }
    return known.get(module);
  }

  return (file) =>
    readFileSync(file, "utf8").replace(fromIndex, (whole, keyword, type = "", list, path) => {
      const index = resolve(dirname(file), path);
      const statementFor = (entry) => {
        const [name] = entry.replace(/^type /, "").split(" ");
        // A name that is exported in any other way still comes through the index.
        const owner = relative(dirname(file), ownersOf(index).get(name) ?? index);
        const from = owner.replaceAll(sep, "/").replace(/^(?!\.)/, "./");
        // `import { type A }` would still load its file.
        const isType = type !== "" || entry.startsWith("type ");
        return `${keyword}${isType ? " type" : ""} { ${entry.replace(/^type /, "")} } from "${from}";`;
      };
      const entries = list.split(",").flatMap((entry) => entry.trim() || []);
      // As many lines as before, so that stack traces and coverage point at the source.
      return entries.map(statementFor).join(" ") + whole.replace(/[^\n]/g, "");
    });
}
