"""The models written out slowly, straight from their equations."""

import itertools

import numpy as np
from scipy import integrate, special, stats


def pi_weights(d, count):
    """pi_0 = 0, pi_1, ..., where (1-L)^d = 1 - sum_j pi_j L^j."""
    pi = np.zeros(count + 1)
    pi[1] = d
    for j in range(2, count + 1):
        pi[j] = pi[j - 1] * (j - 1 - d) / j
    return pi


class SkewedT:
    """As Hansen (1994) writes it."""

    def __init__(self, nu, skew):
        self.nu, self.skew = nu, skew
        self.c = special.gamma((nu + 1) / 2) / (np.sqrt(np.pi * (nu - 2)) * special.gamma(nu / 2))
        self.a = 4 * skew * self.c * (nu - 2) / (nu - 1)
        self.b = np.sqrt(1 + 3 * skew**2 - self.a**2)

    def pdf(self, z):
        y = (self.b * z + self.a) / np.where(z < -self.a / self.b, 1 - self.skew, 1 + self.skew)
        return self.b * self.c * (1 + y**2 / (self.nu - 2)) ** (-(self.nu + 1) / 2)

    def logpdf(self, z):
        return np.log(self.pdf(z))


class SkewedGed:
    """As Fernandez and Steel (1998) write it, and then standardised."""

    def __init__(self, nu, skew):
        self.nu, self.skew = nu, skew
        half = stats.halfgennorm(nu)
        above = skew**2 / (1 + skew**2)
        self.mean = half.moment(1) * (above * skew - (1 - above) / skew)
        self.sd = np.sqrt(half.moment(2) * (above * skew**2 + (1 - above) / skew**2) - self.mean**2)

    def logpdf(self, z):
        y = self.sd * z + self.mean
        plain = stats.gennorm.logpdf(y * self.skew ** -np.sign(y), self.nu)
        return plain + np.log(2 * self.sd / (self.skew + 1 / self.skew))

    def pdf(self, z):
        return np.exp(self.logpdf(z))


def errors(params):
    """A nu below two, which no t has, means the generalised error distribution."""
    if "skew" in params:
        return (SkewedGed if params["nu"] < 2 else SkewedT)(params["nu"], params["skew"])
    if params.get("nu", 2) < 2:
        return stats.gennorm(params["nu"], scale=1 / stats.gennorm(params["nu"]).std())
    if "nu" not in params:
        return stats.norm()
    return stats.t(params["nu"], scale=np.sqrt(1 - 2 / params["nu"]))


def mean_absolute(params):
    pdf = errors(params).pdf
    return 2 * integrate.quad(lambda z: z * pdf(z), 0, np.inf, epsabs=1e-12, epsrel=1e-12)[0]


def intercept(params, length):
    t = np.arange(1, length + 1)
    if "omega" in params:
        omega = np.full(length, float(params["omega"]))
    else:
        levels = [value for name, value in params.items() if name.startswith("omega")]
        omega = np.empty(length)
        for i, level in enumerate(levels):
            omega[i * length // len(levels) :] = level
    for j in range(1, 21):
        omega += params.get(f"sin{j}", 0) * np.sin(2 * np.pi * j * t / length)
        omega += params.get(f"cos{j}", 0) * np.cos(2 * np.pi * j * t / length)
    return omega


def log_weights(params, count):
    """The coefficients of (1 + alpha L) / ((1 - beta L) (1 - tau + tau (1-L)^d))."""
    pi = params.get("tau", 1) * pi_weights(params.get("d", 0), count)
    memory, weights = np.ones(count), np.ones(count)
    for j in range(1, count):
        memory[j] = pi[j:0:-1] @ memory[:j]
        weights[j] = params.get("beta", 0) * weights[j - 1] + memory[j]
        weights[j] += params.get("alpha", 0) * memory[j - 1]
    return weights


def log_variances(returns, params, clip=50):
    e = returns - params.get("mu", 0)
    weights, omega = log_weights(params, e.size), intercept(params, e.size)
    centre = mean_absolute(params)
    news, h = np.zeros(e.size), np.zeros(e.size)
    for t in range(e.size):
        h[t] = np.exp(omega[t] + weights[:t] @ news[:t][::-1])
        z = min(max(e[t] / np.sqrt(h[t]), -clip), clip)
        news[t] = params["theta"] * z + params["gamma"] * (abs(z) - centre)
    return h


def loglik(returns, h, params):
    z = (returns - params.get("mu", 0)) / np.sqrt(h)
    return float(np.sum(errors(params).logpdf(z) - 0.5 * np.log(h)))


def level_weights(params, count):
    """lambda_1, ..., where 1 - sum_j lambda_j L^j = (1 - phi L) delta(L) / (1 - beta L)."""
    delta = -params.get("tau", 1) * pi_weights(params["d"], count)
    delta[0] = 1
    product = np.convolve(delta, [1, -params.get("phi", 0)])
    return -np.convolve(product, params.get("beta", 0) ** np.arange(count + 1.0))[1 : count + 1]


def exponential_intercept(params, length):
    waves = {name: value for name, value in params.items() if name[:3] in ("sin", "cos")}
    levels = {name: value for name, value in params.items() if name not in waves}
    return intercept(levels, length) * np.exp(intercept(waves | {"omega": 0}, length))


def logistic_intercept(params, length):
    omega, s = np.full(length, params["omega"]), np.arange(1, length + 1) / length
    for r in (name[5:] for name in params if name.startswith("shift")):
        distance = params[f"speed{r}"] * (s - params[f"location{r}"])
        omega += params[f"shift{r}"] / (1 + np.exp(-distance))
    return omega


def level_variances(returns, params, lags=1000, placement="inside", omega=None):
    squares = (returns - params.get("mu", 0)) ** 2
    beta = params.get("beta", 0)
    omega = intercept(params, returns.size) if omega is None else omega
    w = omega.copy()
    if placement == "inside":
        w[0] = omega[0] / (1 - beta)
        for t in range(1, w.size):
            w[t] = omega[t] + beta * w[t - 1]
    if "d" in params:
        weights = level_weights(params, lags)[::-1]
        padded = np.concatenate((np.full(lags, squares.mean()), squares))
        return w + np.array([weights @ padded[t : t + lags] for t in range(w.size)])
    h, last_h, last_square, last_w = np.empty(w.size), squares.mean(), squares.mean(), w[0]
    for t in range(w.size):
        h[t] = w[t] + params.get("alpha", 0) * last_square + beta * (last_h - last_w)
        last_h, last_square, last_w = h[t], squares[t], w[t]
    return h


def regime(params, j):
    """One regime's parameters, under their one-regime names."""
    shared = {name: value for name, value in params.items() if not name[-1].isdigit()}
    own = {name[:-1]: value for name, value in params.items() if name[-1] == str(j)}
    return shared | {
        name: value for name, value in own.items() if not name.startswith("p" + str(j))
    }


def transitions(params):
    p11, p22 = params["p11"], params["p22"]
    matrix = np.array([[p11, 1 - p11], [1 - p22, p22]])
    return matrix, np.array([1 - p22, 1 - p11]) / (2 - p11 - p22)


def densities(returns, variances, params):
    """A row a time, a column a regime."""
    scales = np.sqrt(variances)
    return errors(params).pdf((returns - params.get("mu", 0))[:, None] / scales) / scales


def switching_log_variances(returns, params, shock="shared", calm=None):
    """Both regimes' variances, a column each. `calm` gives the regimes where they are known."""
    e, centre = returns - params.get("mu", 0), mean_absolute(params)
    regimes = [regime(params, j) for j in (1, 2)]
    weights = [log_weights(r, e.size) for r in regimes]
    levels = [r["omega"] if "d" in r else r["omega"] / (1 - r.get("beta", 0)) for r in regimes]
    news, h, pdf = np.zeros((2, e.size)), np.zeros((e.size, 2)), errors(params).pdf
    matrix, prior = transitions(params) if calm is None else (np.eye(2), None)
    for t in range(e.size):
        h[t] = [np.exp(levels[j] + weights[j][:t] @ news[j, :t][::-1]) for j in (0, 1)]
        z = e[t] / np.sqrt(h[t])
        joint = (prior if calm is None else [calm[t], 1 - calm[t]]) * pdf(z) / np.sqrt(h[t])
        posterior = joint / joint.sum()
        prior = posterior @ matrix
        z = np.clip(np.full(2, posterior @ z) if shock == "shared" else z, -50, 50)
        for j, r in enumerate(regimes):
            news[j, t] = r["theta"] * z[j] + r["gamma"] * (abs(z[j]) - centre)
    return h


def switching_level_variances(returns, params):
    return np.column_stack([level_variances(returns, regime(params, j)) for j in (1, 2)])


def over_all_paths(density, params):
    """The likelihood and each time's probability of regime 1, by enumeration."""
    matrix, start = transitions(params)
    paths = np.array(list(itertools.product((0, 1), repeat=len(density))))
    chances = start[paths[:, 0]] * matrix[paths[:, :-1], paths[:, 1:]].prod(axis=1)
    joint = chances * density[np.arange(len(density)), paths].prod(axis=1)
    return joint.sum(), joint @ (paths == 0) / joint.sum()
