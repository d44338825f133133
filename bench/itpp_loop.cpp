// IT++'s encode, channel and decode, in the batches that its own examples use.
#include <itpp/itcomm.h>

template <class Code> static long word_errors(Code code, int k, long words, double p) {
    const int batch = 10000;
    itpp::BSC channel(p);
    itpp::BLERC errors(k);
    for (long done = 0; done < words; done += batch) {
        itpp::bvec sent = itpp::randb(k * batch);
        errors.count(sent, code.decode(channel(code.encode(sent))));
    }
    return static_cast<long>(errors.get_errors());
}

extern "C" long simulate(int n, long words, double p) {
    return n == 7 ? word_errors(itpp::Hamming_Code(3), 4, words, p)
                  : word_errors(itpp::Extended_Golay(), 12, words, p);
}
