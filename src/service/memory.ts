// Keeps the work under way within a number of bytes. A request says what it holds, and waits before it takes more.
//
// Requests that hold something go first, since they will give it back. Were they all to wait for more, none ever would: so
// one of them may overdraw, until it is back where it began.
import { clientGone } from '../common/errors.js';

/** What one request holds. Each of its holders, such as a part or a sink's buffer, names its own amount. */
export interface Lease {
  /** Resolves once the holder may have this much. */
  hold(holder: object, bytes: number): Promise<void> | void;
  /** For memory that is in use already, or that is given back. */
  note(holder: object, bytes: number): void;
  /** Gives back everything. What still waits is rejected. */
  close(): void;
}

export const UNCOUNTED: Lease = { hold() {}, note() {}, close() {} };

/** The rest is left for those that have been let in to grow. */
const SHARE_FOR_NEWCOMERS = 0.75;

interface Account {
  bytes: number;
  holders: Map<object, number>;
  isClosed: boolean;
}

interface Wish {
  account: Account;
  holder: object;
  bytes: number;
  grant(): void;
  refuse(error: Error): void;
}

export class MemoryBudget {
  used = 0;
  /** How often a request that held nothing has been given something. */
  admissions = 0;
  private wishes: Wish[] = [];
  private overdraft?: { account: Account; began: number };

  constructor(
    private capacity: number,
    private readonly onChange?: (used: number) => void,
  ) {}

  /** For work that may hold memory for as long as it likes. It takes no more than its share from the rest. */
  share(capacity: number): MemoryBudget {
    const lease = this.lease();
    return new MemoryBudget(capacity, (used) => lease.note(lease, Math.min(used, capacity)));
  }

  get waiting(): number {
    return new Set(this.wishes.map(({ account }) => account)).size;
  }

  resize(capacity: number): void {
    this.capacity = capacity;
    this.grantWishes();
  }

  lease(): Lease {
    const account: Account = { bytes: 0, holders: new Map(), isClosed: false };
    const note = (holder: object, bytes: number): void => {
      // A wish that is overtaken would otherwise be granted later, and never given back.
      this.dropWishes((wish) => wish.account === account && wish.holder === holder, 'grant');
      if (!account.isClosed) this.set(account, holder, bytes);
      this.grantWishes();
    };
    return {
      note,
      hold: (holder, bytes) => {
        if (account.isClosed || bytes <= (account.holders.get(holder) ?? 0)) return note(holder, bytes);
        return new Promise((grant, refuse) => {
          this.wishes.push({ account, holder, bytes, grant, refuse });
          this.grantWishes();
        });
      },
      close: () => {
        account.isClosed = true;
        this.dropWishes((wish) => wish.account === account, 'refuse');
        for (const holder of account.holders.keys()) this.set(account, holder, 0);
        this.grantWishes();
      },
    };
  }

  private dropWishes(isDropped: (wish: Wish) => boolean, how: 'grant' | 'refuse'): void {
    if (this.wishes.length === 0) return;
    for (const wish of this.wishes.filter(isDropped)) wish[how](clientGone());
    this.wishes = this.wishes.filter((wish) => !isDropped(wish));
  }

  private set(account: Account, holder: object, bytes: number): void {
    const more = bytes - (account.holders.get(holder) ?? 0);
    if (more === 0) return;
    if (bytes > 0) account.holders.set(holder, bytes);
    else account.holders.delete(holder);
    account.bytes += more;
    this.used += more;
    this.onChange?.(this.used);
    const { overdraft } = this;
    const isRepaid = overdraft?.account === account && account.bytes <= overdraft.began;
    if (more < 0 && (isRepaid || this.used <= this.capacity)) this.overdraft = undefined;
  }

  private grantWishes(): void {
    for (let wish = this.nextWish(); wish; wish = this.nextWish()) {
      this.wishes.splice(this.wishes.indexOf(wish), 1);
      if (wish.account.bytes === 0) this.admissions++;
      this.set(wish.account, wish.holder, wish.bytes);
      wish.grant();
    }
  }

  private nextWish(): Wish | undefined {
    const { wishes, overdraft, used, capacity } = this;
    if (overdraft) return wishes.find(({ account }) => account === overdraft.account);
    const wish = wishes.find(({ account }) => account.bytes > 0) ?? wishes[0];
    if (!wish || (wish.account.bytes === 0 && used >= SHARE_FOR_NEWCOMERS * capacity)) return undefined;
    const { account, holder, bytes } = wish;
    if (used + bytes - (account.holders.get(holder) ?? 0) > capacity)
      this.overdraft = { account, began: account.bytes };
    return wish;
  }
}
