import { keyOf, type Address, type KubeObject } from './objects.ts';

/** Objects by name, and by those of their labels that the controller sets. */
export class ObjectCache<Item extends KubeObject> {
  readonly #byName = new Map<string, Item>();
  readonly #byLabel = new Map<string, Set<Item>>();

  get(address: Address): Item | undefined {
    return this.#byName.get(keyOf(address));
  }

  all(): Item[] {
    return [...this.#byName.values()];
  }

  labelled(namespace: string, label: string, value: string): Item[] {
    return [...(this.#byLabel.get(`${namespace}/${label}=${value}`) ?? [])];
  }

  add(item: Item): void {
    this.#byName.set(keyOf(item.metadata), item);
    for (const key of labelKeys(item)) {
      this.#byLabel.set(key, (this.#byLabel.get(key) ?? new Set<Item>()).add(item));
    }
  }

  delete(item: Item): void {
    this.#byName.delete(keyOf(item.metadata));
    for (const key of labelKeys(item)) {
      const items = this.#byLabel.get(key)!;
      items.delete(item);
      if (items.size === 0) this.#byLabel.delete(key);
    }
  }
}

function labelKeys({ metadata: { namespace, labels = {} } }: KubeObject): string[] {
  return Object.entries(labels)
    .filter(([label]) => label.startsWith('graphjob.io/'))
    .map(([label, value]) => `${namespace}/${label}=${value}`);
}
