package dev.hopcache.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DriverSettingsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "local true",
        "local[*] true",
        "local[2,4] true",
        "spark://127.0.0.1:7077 true",
        "spark://localhost:1 true",
        "spark://[::1]:7077 true",
        "spark://127.0.0.1:1,master:2 false",
        "spark://127.0.0.1.example:7077 false",
        "spark://localhost.example:7077 false",
        "yarn false"
      })
  void theDriverStaysOnLoopbackOnlyIfItsMasterDoes(String master, boolean expected) {
    assertThat(DriverSettings.isOnThisMachine(master)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spark://",
        "spark://host",
        "spark://:1",
        "spark://host:0",
        "spark://host:65536",
        "spark://a:1,"
      })
  void aStandaloneMasterNeedsHostAndPort(String master) {
    assertThatThrownBy(() -> DriverSettings.standaloneAddresses(master))
        .hasMessageContaining(master + " needs a host");
  }
}
