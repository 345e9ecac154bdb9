"""N-gram models in plain Python, written from the formulas and sharing no code with lexspark.

A model is (probabilities, backoffs): two dicts keyed by tuples of words, in the linear domain.
"""

import gzip
import math
from collections import Counter, defaultdict
from pathlib import Path


def parse(path):
    data = Path(path).read_bytes()
    text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode()
    probabilities, backoffs = {}, {}
    for line in text.split("\n"):
        if "\t" in line:
            logp, words, *backoff = line.split("\t")
            gram = tuple(words.split(" "))
            assert gram not in probabilities
            probabilities[gram] = 10 ** float(logp)
            backoffs[gram] = 10 ** float(backoff[0]) if backoff else 1.0
    probabilities[("<s>",)] = 0.0
    return probabilities, backoffs


def words_of(model):
    return [gram[0] for gram in model[0] if len(gram) == 1 and gram != ("<s>",)]


def probability(model, gram):
    if gram in model[0]:
        return model[0][gram]
    return model[1].get(gram[:-1], 1.0) * probability(model, gram[1:]) if len(gram) > 1 else 0.0


def continuations(probabilities):
    after = defaultdict(list)
    for gram in probabilities:
        if len(gram) > 1:
            after[gram[:-1]].append(gram)
    return after


def with_backoffs(probabilities):
    backoffs = {}
    for context, grams in continuations(probabilities).items():
        left = 1 - sum(probabilities[gram] for gram in grams)
        below = 1 - sum(probabilities[gram[1:]] for gram in grams)
        backoffs[context] = left / below if below > 1e-6 else 1.0
    return probabilities, backoffs


def assert_close(actual, expected, tolerance=1e-4):
    """The same n-grams, and every log10 within the tolerance."""
    assert actual[0].keys() == expected[0].keys()
    for gram, wanted in expected[0].items():
        if gram != ("<s>",):
            assert abs(math.log10(actual[0][gram] / wanted)) < tolerance, gram
        ratio = actual[1].get(gram, 1.0) / expected[1].get(gram, 1.0)
        assert abs(math.log10(ratio)) < tolerance, ("backoff", gram)


def assert_sound(model):
    """Closed under prefix and suffix, and every context sums to one."""
    for gram in model[0]:
        assert len(gram) == 1 or (gram[1:] in model[0] and gram[:-1] in model[0]), gram
    words = words_of(model)
    for context in [(), *continuations(model[0])]:
        total = sum(probability(model, (*context, word)) for word in words)
        assert abs(total - 1) < 1e-4, (context, total)


def raw_counts(lines, order, vocabulary=None):
    counts = Counter()
    for line in lines:
        words = [w if vocabulary is None or w in vocabulary else "<unk>" for w in line.split()]
        words = ["<s>", *words, "</s>"]
        for end in range(2, len(words) + 1):
            for n in range(1, min(order, end) + 1):
                counts[tuple(words[end - n : end])] += 1
    return counts


def discount_rule(smoothing, counts):
    t = Counter(counts)
    if smoothing == "witten-bell":
        return lambda count: 0
    if smoothing == "absolute":
        return lambda count: t[1] / (t[1] + 2 * t[2]) if t[1] and t[2] else 0.5
    if smoothing == "katz":
        for k in (5, 4, 3, 2):
            if all(t[r] for r in range(1, k + 2)) and (k + 1) * t[k + 1] < t[1]:
                a = (k + 1) * t[k + 1] / t[1]
                d = {r: ((r + 1) * t[r + 1] / (r * t[r]) - a) / (1 - a) for r in range(1, k + 1)}
                if all(0 < ratio <= 1 for ratio in d.values()):
                    return lambda count, d=d: count * (1 - d.get(count, 1))
        return lambda count: 0.5
    d = {1: 0.5, 2: 1, 3: 1.5}
    if t[1] and t[2] and t[3]:
        y = t[1] / (t[1] + 2 * t[2])
        fitted = {k: k - (k + 1) * y * t[k + 1] / t[k] for k in d}
        d = fitted if all(0 <= fitted[k] <= k for k in d) else d
    return lambda count: d[min(count, 3)]


def estimate(lines, order, smoothing="kneser-ney", cutoffs=None, history=None, vocabulary=None):
    raw = raw_counts(lines, order, vocabulary)
    used = dict(raw)
    if smoothing == "kneser-ney":
        before = Counter(gram[1:] for gram in raw)
        used |= {g: before[g] for g in raw if len(g) < order and g[0] != "<s>"}
    words = {"<unk>", "</s>", *(vocabulary or ()), *(g[0] for g in raw if len(g) == 1)}
    probabilities, backoffs = {("<s>",): 0.0}, {}
    for n in range(1, order + 1):
        discount = discount_rule(smoothing, [count for g, count in used.items() if len(g) == n])
        rows = defaultdict(list)
        for gram in raw:
            if len(gram) == n:
                rows[gram[:-1]].append(gram)
        for context, grams in rows.items():
            total = sum(used[gram] for gram in grams)
            if smoothing == "witten-bell":
                total += len(grams)
            elif not any(discount(used[gram]) for gram in grams):
                total += 1
            if n > 1 and history and sum(raw[gram] for gram in grams) < history[n - 1]:
                continue
            kept = [g for g in grams if n == 1 or not cutoffs or raw[g] > cutoffs[n - 1]]
            own = {gram: (used[gram] - discount(used[gram])) / total for gram in kept}
            rest = 1 - sum(own.values())
            if n == 1:
                probabilities |= {(w,): own.get((w,), 0) + rest / len(words) for w in words}
            elif smoothing != "katz":
                probabilities |= {g: own[g] + rest * probabilities[g[1:]] for g in kept}
                backoffs[context] = rest
            elif (below := 1 - sum(probabilities[g[1:]] for g in kept)) > 1e-9:
                probabilities |= own
                backoffs[context] = rest / below
            else:  # every word follows this context
                probabilities |= {gram: own[gram] / (1 - rest) for gram in kept}
    return probabilities, backoffs


def restrict(model, vocabulary):
    """Words outside the vocabulary become <unk>, and their contexts go."""
    known = {*vocabulary, "<s>", "</s>", "<unk>"}
    unknown = ["<unk>", *(word for word in words_of(model) if word not in known)]
    probabilities = {}
    for gram, value in model[0].items():
        if known.issuperset(gram[:-1]):
            if gram[-1] in unknown:
                value = sum(probability(model, (*gram[:-1], word)) for word in unknown)
                gram = (*gram[:-1], "<unk>")
            probabilities[gram] = value
    return probabilities, {gram: model[1].get(gram, 1.0) for gram in probabilities}


def mix(models, weights):
    grams = {gram for model in models for gram in model[0]}
    pairs = list(zip(weights, models, strict=True))
    return with_backoffs({g: sum(w * probability(m, g) for w, m in pairs) for g in grams})


def mixed_frequencies(models, weights, gram):
    """p(gram) when discounted frequencies are mixed, and the lower order is the mixture's."""
    pairs = list(zip(weights, models, strict=True))
    if len(gram) == 1:
        return sum(w * probability(m, gram) for w, m in pairs)
    rest = [m[1].get(gram[:-1], 1.0) for m in models]
    own = sum(
        w * (probability(m, gram) - b * probability(m, gram[1:]))
        for (w, m), b in zip(pairs, rest, strict=True)
    )
    weight = sum(w * b for w, b in zip(weights, rest, strict=True))
    return own + weight * mixed_frequencies(models, weights, gram[1:])


def chain(model, steps):
    """P(g) of every listed n-gram, and P(h) of every context, after steps from the unigrams."""
    contexts, words = set(continuations(model[0])), words_of(model)
    top = max(map(len, model[0]))

    def state(history):
        history = ("<s>",) if history[-1:] == ("</s>",) else history[-(top - 1) :]
        while history and history not in contexts:
            history = history[1:]
        return history

    states = Counter()
    for word in words:
        states[state((word,))] += model[0][(word,)]
    for _ in range(steps + 1):
        of_contexts, of_grams, following = Counter(), Counter(), Counter()
        for history, mass in states.items():
            for start in range(len(history) + 1):
                of_contexts[history[start:]] += mass
            for word in words:
                gram = (*history, word)
                flow = mass * probability(model, gram)
                following[state(gram)] += flow
                for start in range(len(gram)):
                    of_grams[gram[start:]] += flow
        states = following
    return of_grams, of_contexts


def worths(model, steps):
    """Each n-gram's rise in perplexity if dropped, raised to that of all that rest on it."""
    p, (_, of_contexts) = model[0], chain(model, steps)
    worth = {}
    for context, grams in continuations(p).items():
        a = max(1 - sum(p[gram] for gram in grams), 1e-12)
        b = max(1 - sum(p[gram[1:]] for gram in grams), 1e-12)
        for gram in grams:
            new = (a + p[gram]) / (b + p[gram[1:]])
            change = p[gram] * math.log(p[gram[1:]] * new / p[gram]) + a * math.log(new * b / a)
            worth[gram] = math.expm1(-of_contexts[context] * change)
    for gram in sorted(worth, key=len, reverse=True):
        if len(gram) > 2:
            for part in (gram[1:], gram[:-1]):
                worth[part] = max(worth[part], worth[gram])
    return worth


def refit(model, kept, steps, rounds):
    """The probabilities of the kept n-grams after refitting."""
    of_grams, of_contexts = chain(model, steps)
    p = {gram: model[0][gram] for gram in kept if gram != ("<s>",)}
    after = continuations(p)
    after[()] = [gram for gram in p if len(gram) == 1]
    rest = {h: of_contexts[h] - sum(of_grams[g] for g in grams) for h, grams in after.items()}
    for _ in range(rounds):
        new = {}
        for context, grams in after.items():
            children = [c for c in after if c and c[1:] == context]
            scaled = {c: rest[c] / (1 - sum(p[g[1:]] for g in after[c])) for c in children}
            exposure = of_contexts[context] - sum(of_contexts[c] - scaled[c] for c in children)
            row = {}
            for gram in grams:
                listing = [c for c in children if (*c, gram[-1]) in p]
                stop = of_grams[gram] - sum(of_grams[(*c, gram[-1])] for c in listing)
                row[gram] = stop / (exposure - sum(scaled[c] for c in listing))
            total = sum(row.values()) + rest[context] / exposure
            new |= {gram: value / total for gram, value in row.items()}
        p = new
    return with_backoffs(p | {("<s>",): 0.0})
