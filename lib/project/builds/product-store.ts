import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { lstat, readFolder, readRecord } from '../../basics/file-system.js';
import { hash } from '../../basics/hash.js';
import { makeLink, makeRealFolder, relocated, remove } from '../../workspace/real-folder.js';
import type { Product, ProductFile } from './types.js';

/** For each recipe: the base, the change, its mutants, and a few edits back. */
const KEPT_PRODUCTS = 6;
const RECORD = 'product-1.json';

/** The products of one recipe, by a hash of their inputs. They outlive the run. */
export class ProductStore {
  private readonly dir: string;

  constructor(cacheDir: string, recipeId: string) {
    this.dir = path.join(cacheDir, hash(recipeId));
  }

  get(key: string): Product | undefined {
    const store = path.join(this.dir, key);
    const product = readRecord<Product>(path.join(store, RECORD));
    const present = new Set(readFolder(store).map(({ name }) => name));
    // A temp cleaner removes single files.
    if (!product || !Object.values(product.files).every(({ id, link }) => link ?? present.has(id))) return undefined;
    fs.utimesSync(store, new Date(), new Date());
    return { ...product, store };
  }

  /** Takes `written` from the copy `builtIn`. Only a product that is then given to `keep` is found again. */
  collect(key: string, builtIn: string, written: readonly string[]): Product {
    const store = path.join(this.dir, key);
    const age = (name: string): number => -(lstat(path.join(this.dir, name))?.mtimeMs ?? 0);
    const others = readFolder(this.dir)
      .map(({ name }) => name)
      .sort((a, b) => age(a) - age(b));
    for (const name of [key, ...others.slice(KEPT_PRODUCTS - 1)]) remove(path.join(this.dir, name));
    fs.mkdirSync(store, { recursive: true });
    const take = (file: string): ProductFile => {
      const source = path.join(builtIn, file);
      const stats = fs.lstatSync(source);
      if (stats.isSymbolicLink()) return { id: hash(fs.readlinkSync(source)), mode: 0, link: fs.readlinkSync(source) };
      const content = fs.readFileSync(source);
      const id = createHash('sha1').update(content).digest('hex');
      fs.writeFileSync(path.join(store, id), content);
      return {
        id,
        mode: stats.mode,
        hasPath: (content.includes(withSlashes(builtIn)) && !content.includes(0)) || undefined,
      };
    };
    return { store, builtIn, files: Object.fromEntries(written.map((file) => [file, take(file)])) };
  }

  keep(product: Product): void {
    fs.writeFileSync(path.join(product.store, RECORD), JSON.stringify(product));
  }
}

/** The content of a file of a product, as if it had been built in `copy`. */
export function contentOf({ store, builtIn }: Product, { id, hasPath }: ProductFile, copy: string): Buffer | string {
  const content = fs.readFileSync(path.join(store, id));
  return hasPath ? relocated(content.toString(), withSlashes(builtIn), withSlashes(copy)) : content;
}

export function writeProductFile(product: Product, name: string, copy: string): void {
  const file = product.files[name] as ProductFile;
  const target = path.join(copy, name);
  if (!makeRealFolder(copy, path.posix.dirname(name))) return;
  remove(target);
  if (file.link !== undefined) makeLink(relocated(file.link, product.builtIn, copy), target);
  else fs.writeFileSync(target, contentOf(product, file, copy), { mode: file.mode });
}

function withSlashes(dir: string): string {
  return dir.split(path.sep).join('/');
}
