// Builds and times SDSL's FM-indexes for the comparison, one query at a time.
//
//   driver rrr|plain build TEXT INDEX
//   driver rrr|plain measure TEXT INDEX < queries     prints one JSON object
#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include <sdsl/suffix_arrays.hpp>

namespace {

constexpr uint32_t sample_rate = 32, inverse_sample_rate = 64;

template <class Bits, class Select1, class Select0>
using ByteIndex = sdsl::csa_wt<sdsl::wt_huff<Bits, typename Bits::rank_1_type, Select1, Select0>,
                               sample_rate, inverse_sample_rate>;

// SDSL keeps the zero byte for its end marker, so a text that has one goes in as integers from 1.
template <class Bits, class Select1, class Select0>
using IntegerIndex = sdsl::csa_wt<sdsl::wt_huff_int<Bits, typename Bits::rank_1_type, Select1, Select0>,
                                  sample_rate, inverse_sample_rate,
                                  sdsl::sa_order_sa_sampling<>, sdsl::isa_sampling<>, sdsl::int_alphabet<>>;

struct Query {
    uint64_t pattern_start, count, position, row, extract_start;
};

// Goes round the queries until the budget is spent, reading the clock ever less often.
template <class Answer>
double nanos_each(const std::vector<Query>& queries, double budget, Answer answer) {
    const auto began = std::chrono::steady_clock::now();
    uint64_t done = 0;
    for (uint64_t size = 1;; size = std::min<uint64_t>(2 * size, 1000)) {
        for (const uint64_t end = done + size; done < end; done++) {
            if (!answer(done % queries.size())) throw std::runtime_error("a query gave the wrong answer");
        }
        const std::chrono::duration<double, std::nano> spent = std::chrono::steady_clock::now() - began;
        if (spent.count() >= budget) return spent.count() / done;
    }
}

template <class Index, class Symbol>
void build(const std::vector<Symbol>& text, const std::string& path) {
    const std::string input = path + ".input";
    std::ofstream(input, std::ios::binary).write(reinterpret_cast<const char*>(text.data()), text.size() * sizeof(Symbol));
    sdsl::cache_config scratch(true, std::filesystem::absolute(path).parent_path());
    Index index;
    sdsl::construct(index, input, scratch, sizeof(Symbol));
    std::filesystem::remove(input);
    if (index.size() != text.size() + 1 || !sdsl::store_to_file(index, path)) throw std::runtime_error("cannot write " + path);
}

template <class Index, class Symbol>
void measure(const std::vector<Symbol>& text, const std::string& path) {
    Index index;
    if (!sdsl::load_from_file(index, path)) throw std::runtime_error("cannot read " + path);
    double budget = 0;
    size_t pattern_len = 0, extract_len = 0, query_count = 0;
    std::cin >> budget >> pattern_len >> extract_len >> query_count;
    std::vector<Query> queries(query_count);
    std::vector<Symbol> patterns, letters(extract_len);
    for (Query& q : queries) {
        std::cin >> q.pattern_start >> q.count >> q.position >> q.row >> q.extract_start;
        patterns.insert(patterns.end(), &text.at(q.pattern_start), &text.at(q.pattern_start + pattern_len));
    }
    if (!std::cin || queries.empty()) throw std::runtime_error("cannot read the queries");

    const double count = nanos_each(queries, budget, [&](size_t i) {
        const auto pattern = patterns.begin() + i * pattern_len;
        return sdsl::count(index, pattern, pattern + pattern_len) == queries[i].count;
    });
    const double locate = nanos_each(queries, budget, [&](size_t i) { return index[queries[i].row] == queries[i].position; });
    const double extract = nanos_each(queries, budget, [&](size_t i) {
        const uint64_t start = queries[i].extract_start;
        sdsl::extract(index, start, start + extract_len - 1, letters.begin());
        return std::equal(letters.begin(), letters.end(), text.begin() + start);
    });
    std::cout << "{\"Bytes\":" << sdsl::size_in_bytes(index) << ",\"BWTBytes\":" << sdsl::size_in_bytes(index.wavelet_tree)
              << ",\"Count\":" << count / pattern_len << ",\"Locate\":" << locate << ",\"Extract\":" << extract / extract_len << "}\n";
}

template <class Bits, class Select1 = typename Bits::select_1_type, class Select0 = typename Bits::select_0_type>
void run(bool building, const std::vector<uint8_t>& text, const std::string& path) {
    if (std::find(text.begin(), text.end(), 0) == text.end()) {
        using Index = ByteIndex<Bits, Select1, Select0>;
        return building ? build<Index>(text, path) : measure<Index>(text, path);
    }
    std::vector<uint16_t> shifted(text.begin(), text.end());
    for (uint16_t& symbol : shifted) symbol++;
    using Index = IntegerIndex<Bits, Select1, Select0>;
    return building ? build<Index>(shifted, path) : measure<Index>(shifted, path);
}

}  // namespace

int main(int argc, char** argv) try {
    const std::vector<std::string> args(argv + 1, argv + argc);
    if (args.size() != 4) throw std::runtime_error("usage: driver rrr|plain build|measure TEXT INDEX");
    std::vector<uint8_t> text(std::filesystem::file_size(args[2]));
    if (!std::ifstream(args[2], std::ios::binary).read(reinterpret_cast<char*>(text.data()), text.size())) {
        throw std::runtime_error("cannot read " + args[2]);
    }
    if (args[0] == "rrr") {
        run<sdsl::rrr_vector<127>>(args[1] == "build", text, args[3]);
    } else {
        // No query here selects, so the plain index is not charged for a select directory.
        run<sdsl::bit_vector, sdsl::select_support_scan<1>, sdsl::select_support_scan<0>>(args[1] == "build", text, args[3]);
    }
} catch (const std::exception& error) {
    std::cerr << "sdsl driver: " << error.what() << '\n';
    return 1;
}
