classdef RandStream
    % Code for the CEC competitions begins by choosing a generator, which Octave cannot do.
    % The choice is ignored, so the trial's seed stays in force.
    methods
        function stream = RandStream(varargin), end
    end
    methods (Static)
        function setGlobalStream(~), end
        function setDefaultStream(~), end
    end
end
