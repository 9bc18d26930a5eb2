// The pipelines that are in service, and how one makes way for its successor: at a reload, or when its grammar's name moves.
import type { Logger } from 'pino';
import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import { idsOf, referencesIn } from '../../logs/formats/lists.js';
import type { Registry } from '../registry/registry.js';
import type { PipelineConfigs } from './config.js';
import { Ledger } from './ledger.js';
import type { Pipeline } from './pipeline.js';
import type { Workshop } from './workshop.js';

/** These say that a version could not be had, and not that it is unfit. */
const NOT_HAD = /^(nats-unavailable|overloaded|grammar-(?!too)|storage-|name-)/;

interface Post {
  pipeline: Pipeline;
  registry: Registry;
  following?: Promise<void>;
  /** The grammar that its names point at, and that its options do not fit. */
  unfit?: { ids: string; message: string };
}

export interface StagedPipelines {
  mistakes: string[];
  /** Those that are left out can be used until `drained` resolves, by what still has records for them. */
  commit(drained: Promise<unknown>): void;
  abort(): Promise<unknown>;
}

export class Pipelines {
  private posts = new Map<string, Post>();
  private readonly leaving = new Map<string, Pipeline>();
  private readonly retired = new Set<Pipeline>();

  constructor(
    private readonly workshop: Workshop,
    private readonly log: Logger,
  ) {}

  get all(): Pipeline[] {
    return [...this.posts.values()].map(({ pipeline }) => pipeline);
  }

  get usesStdout(): boolean {
    return this.all.some(({ config }) => [...config.sinks, config.refused].some((sink) => sink?.type === 'stdout'));
  }

  /** Whether it runs on an earlier version than its grammar's name points at. */
  isBehind(name: string): boolean {
    return this.posts.get(name)?.unfit !== undefined;
  }

  /** Throws while a sink of this process alone has stalled, such as its standard output. */
  checkReady(): void {
    const required = this.all.flatMap(({ outlets }) => outlets.filter(({ backlog }) => !backlog));
    for (const { fault } of required.map(({ courier }) => courier.sink))
      if (fault) throw new MaxmunchError('sink-unavailable', `No records can be delivered: ${fault}.`);
  }

  /** For its settings. Batches go through `use`. */
  find(name: string): Pipeline {
    const post = this.posts.get(name);
    if (post) return post.pipeline;
    const hint = didYouMean(name, this.posts.keys()) ?? 'Pipelines are set up in the file given by --pipelines.';
    throw new MaxmunchError('pipeline-not-found', `There is no pipeline "${name}". ${hint}`);
  }

  /** The same, also while it is leaving. */
  findAny(name: string): Pipeline {
    return (!this.posts.has(name) && this.leaving.get(name)) || this.find(name);
  }

  /** Does a batch's work with the latest version of the pipeline's grammar. */
  async use<T>(name: string, work: (pipeline: Pipeline) => Promise<T>): Promise<T> {
    const { ledger } = this.findAny(name);
    try {
      await this.follow(name);
      const pipeline = this.findAny(name);
      return await pipeline.during(() => work(pipeline));
    } catch (error) {
      if (codeOf(error)?.endsWith('-unavailable')) ledger.counts.unavailable++;
      throw error;
    }
  }

  /** Those that use some version of a stored name. */
  usersOf(name: string): Pipeline[] {
    return this.all.filter(({ config }) => referencesIn(config.grammar).some((own) => own.split('@')[0] === name));
  }

  /** For a name that has just moved. Resolves to the complaints of the pipelines that cannot follow it. */
  async followName(grammar: string): Promise<string[]> {
    const users = this.usersOf(grammar);
    await Promise.allSettled(users.map(({ name }) => this.follow(name)));
    return users.flatMap(({ name }) => this.posts.get(name)?.unfit?.message ?? []);
  }

  /** Nothing changes before `commit`. */
  async stage(configs: PipelineConfigs, registry: Registry): Promise<StagedPipelines> {
    const posts = new Map<string, Post>();
    const mistakes: string[] = [];
    for (const [name, config] of configs) {
      const ledger = (this.posts.get(name)?.pipeline ?? this.leaving.get(name))?.ledger ?? new Ledger();
      const steps = [...config.sinks, config.refused].map((sink) => async () => sink?.check?.());
      steps.push(async () => {
        posts.set(name, { pipeline: await this.workshop.build(name, config, registry, ledger), registry });
      });
      for (const step of steps)
        await step().catch((error: unknown) => mistakes.push(`pipeline "${name}": ${messageOf(error)}`));
    }
    return {
      mistakes,
      abort: () => Promise.all([...posts.values()].map(({ pipeline }) => pipeline.close())),
      commit: (drained) => {
        for (const [name, { pipeline }] of this.posts) {
          if (!posts.has(name)) this.letLeave(pipeline, drained);
          this.retire(pipeline, posts.get(name)?.pipeline);
        }
        this.posts = posts;
      },
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.all, ...this.retired].map((pipeline) => pipeline.close()));
  }

  private letLeave(pipeline: Pipeline, drained: Promise<unknown>): void {
    const { name } = pipeline;
    this.leaving.set(name, pipeline);
    void pipeline.during(() => drained.then(() => this.leaving.get(name) === pipeline && this.leaving.delete(name)));
  }

  private retire(pipeline: Pipeline, successor?: Pipeline): void {
    this.retired.add(pipeline);
    pipeline
      .retire(successor)
      .catch((error: unknown) => this.log.warn({ pipeline: pipeline.name }, messageOf(error)))
      .finally(() => this.retired.delete(pipeline));
  }

  /** It also notices that a stored grammar was deleted. The batch is not at fault then, so it must not be dropped. */
  private async follow(name: string): Promise<void> {
    try {
      for (let post = this.posts.get(name); post; post = this.posts.get(name)) {
        const { config, plan } = post.pipeline;
        const ids = await post.registry.idsIn(config.grammar);
        if (ids === idsOf(plan.grammar)) post.unfit = undefined;
        if (ids === idsOf(plan.grammar) || ids === post.unfit?.ids) return;
        post.following ??= this.rebuild(post, ids);
        await post.following;
      }
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      const message = `The pipeline "${name}" cannot get its grammar: ${messageOf(error)}`;
      throw new MaxmunchError('pipeline-unavailable', message);
    }
  }

  private async rebuild(post: Post, ids: string): Promise<void> {
    const { pipeline, registry } = post;
    const { name, config, ledger } = pipeline;
    try {
      const successor = await this.workshop.build(name, config, registry, ledger);
      if (this.posts.get(name) !== post) return await successor.close();
      this.posts.set(name, { pipeline: successor, registry });
      this.retire(pipeline, successor);
      this.log.info({ pipeline: name, grammar: idsOf(successor.plan.grammar) }, 'The pipeline has another grammar.');
    } catch (error) {
      if (NOT_HAD.test(codeOf(error) ?? '')) throw error;
      const message = `The pipeline "${name}" keeps its earlier grammar, since the new version does not fit it: ${messageOf(error)}`;
      post.unfit = { ids, message };
      this.log.error({ pipeline: name, code: 'pipeline-behind' }, message);
    } finally {
      post.following = undefined;
    }
  }
}
