// Integer programs that are solved in batches, as the class `PieceSweep` of src/lp/backends/native/types.ts.
#include "binding/handle.hpp"
#include "integer/search.hpp"
#include "sweep/thread_pool.hpp"

namespace lshaped::binding {
namespace {

constexpr int kMostPieceItems = 1 << 30;

// A job's piece is its alone, so the threads' number and order change no bit.
struct PieceSweep {
  PieceSweep(std::vector<IntegerPiece> given, int nodes, int threads)
      : pieces(std::move(given)), nodesWithoutCuts(nodes), pool(threads) {}

  std::vector<PieceAnswer> run(const std::vector<PieceJob>& jobs, const Limits& limits) {
    std::vector<PieceAnswer> answers(jobs.size());
    std::atomic<int> next{0};
    pool.run([&](int) {
      for (int k; (k = next++) < sizeOf(jobs);) {
        answers[k].status = Status::kStopped;
        if (!limits.reached()) answers[k] = searchPiece(pieces[jobs[k].piece], jobs[k], nodesWithoutCuts, limits);
      }
    });
    return answers;
  }

  std::vector<IntegerPiece> pieces;
  const int nodesWithoutCuts;
  ThreadPool pool;
};

IntegerPiece readPiece(const Argument& argument) {
  IntegerPiece piece;
  piece.program = argument["program"].program();
  const int columns = sizeOf(piece.program.cost);
  piece.isInteger = argument["program"]["integer"].bytes(columns, 2);
  piece.copies = argument["copies"].integer(0, columns);
  for (int j = 0; j < columns; ++j) {
    if (piece.isInteger[j]) piece.integers.push_back(j);
  }
  piece.pseudocosts.resize(2 * piece.integers.size());
  return piece;
}

// A job's numbers are its cost weight, cutoff, tolerance and node limit, then its copies' prices, lower and upper
// bounds.
std::vector<PieceJob> readJobs(const Argument& argument, const std::vector<int>& listed,
                               const std::vector<double>& numbers, const std::vector<IntegerPiece>& pieces) {
  std::vector<PieceJob> jobs;
  auto next = numbers.begin();
  for (const int piece : listed) {
    argument.require(piece < sizeOf(pieces) && (jobs.empty() || piece > jobs.back().piece), "name pieces in order");
    const int copies = pieces[piece].copies;
    argument.require(4 + 3 * std::int64_t{copies} <= numbers.end() - next, "have their numbers");
    const auto take = [&] {
      next += copies;
      return std::vector<double>(next - copies, next);
    };
    PieceJob& job = jobs.emplace_back();
    job.piece = piece;
    job.costWeight = *next++;
    job.cutoff = *next++;
    job.tolerance = *next++;
    job.nodeLimit = static_cast<int>(std::clamp<double>(*next++, 0, kMostPieceItems));
    job.prices = take();
    job.box.lower = take();
    job.box.upper = take();
    bool sound = std::isfinite(job.costWeight) && std::isfinite(job.tolerance);
    for (int k = 0; k < copies; ++k) {
      sound = sound && std::isfinite(job.prices[k]) && job.box.lower[k] < kInfinity && job.box.upper[k] > -kInfinity;
    }
    argument.require(sound, "have finite prices, and bounds that some number meets");
  }
  return jobs;
}

// Each answer is its status, bound, pivots and number of points, and then the points.
Napi::Value toAnswers(Napi::Env env, const std::vector<PieceAnswer>& answers) {
  std::vector<double> numbers;
  for (const PieceAnswer& answer : answers) {
    numbers.insert(numbers.end(), {static_cast<double>(answer.status), answer.bound, static_cast<double>(answer.pivots),
                                   static_cast<double>(answer.points.size())});
    for (const auto& point : answer.points) numbers.insert(numbers.end(), point.begin(), point.end());
  }
  return toTypedArray(env, numbers);
}

class PiecesBinding : public Napi::ObjectWrap<PiecesBinding> {
 public:
  using Call = const Napi::CallbackInfo&;

  explicit PiecesBinding(Call call) : ObjectWrap(call) {
    const Argument model(call[0], "model");
    std::vector<IntegerPiece> pieces;
    for (const Argument& element : model["pieces"].elements()) pieces.push_back(readPiece(element));
    const int nodes = model["nodesWithoutCuts"].integer(0, kMostPieceItems);
    sweep_.create(std::move(pieces), nodes, model["threads"].integer(1, kMaxThreads));
  }

  Napi::Value run(Call call) {
    const Argument argument(call[0], "jobs");
    const std::vector<int> listed = argument.indices(kAnyLength, kMostPieceItems);
    const std::vector<double> numbers = Argument(call[1], "numbers").numbers(kAnyLength, Allow::kEitherInfinity);
    const double seconds = Argument(call[2], "seconds").number(0, kInfinity);
    auto work = [jobs = readJobs(argument, listed, numbers, sweep_.get(call.Env()).pieces)](
                    PieceSweep& sweep, const Limits& limits) { return sweep.run(jobs, limits); };
    return sweep_.start(call.Env(), seconds, std::move(work), toAnswers);
  }

  void cancel(Call) { sweep_.cancel(); }
  void dispose(Call call) { sweep_.dispose(call.Env()); }

 private:
  Handle<PieceSweep> sweep_;
};

}  // namespace

Napi::Function definePieceSweep(Napi::Env env) {
  using Self = PiecesBinding;
  return Self::DefineClass(env, "PieceSweep",
                           {
                               Self::InstanceMethod("run", &Self::run),
                               Self::InstanceMethod("cancel", &Self::cancel),
                               Self::InstanceMethod("dispose", &Self::dispose),
                           });
}

}  // namespace lshaped::binding
